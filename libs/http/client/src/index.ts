export type {
  App,
  LogEntry,
  Page,
  Run,
  RunEvent,
  RunTask,
  Schedule,
  Streamed,
  Worker,
} from '#http/api';
export { ApiError } from './api-error.js';
export { Client } from './client.js';
