export const QUALITY_ROUTES = {};
