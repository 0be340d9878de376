export const SEARCH_ROUTES = {};
