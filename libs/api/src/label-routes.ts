export const LABEL_ROUTES = {};
