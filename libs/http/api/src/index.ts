export { openApiDocument } from './open-api.js';
export { pathParameters, ROUTES } from './routes.js';
export { hasQuery, type Route } from './route.js';
export type { Given, Input, Output, RouteName } from './routes.js';
export { appName, ROLES } from './schemas.js';
export type {
  App,
  LogEntry,
  Page,
  PlannedTask,
  Progress,
  Role,
  Run,
  RunEvent,
  RunTask,
  Schedule,
  Streamed,
  Worker,
} from './schemas.js';
export * from './label-routes.js';
export * from './quality-routes.js';
export * from './report-routes.js';
export * from './search-routes.js';
