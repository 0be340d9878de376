export { useRoleError } from './access.js';
export { ApiError, call, download } from './call.js';
export { appPath, useApp } from './current-app.js';
export { queryClient, refresh, useAction, useApi } from './queries.js';
export { isUnfinished, useRecentRuns } from './recent-runs.js';
