export const REPORT_ROUTES = {};
