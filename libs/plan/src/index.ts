export type { AppDescription, Extractor, Input, Settings } from './app-description.js';
export { digest } from './digest.js';
export { LABEL_FIELDS, LABELS_VIEW, taskSubject } from './labels-task.js';
export * from './names.js';
export { REPORTS_TASK, reportsTask } from './reports-task.js';
export { planTasks } from './plan-tasks.js';
export { LABEL_COLUMNS, storedColumns } from './relation-tasks.js';
export {
  changedParts,
  editedTables,
  fingerprintOf,
  forecast,
  outputPart,
  REFRESH,
  rowsPart,
  staleReasons,
  type Forecast,
  type StoredState,
  type TaskRecord,
} from './staleness.js';
export { finalTasks, isInitTarget, resolveTargets, tasksFor } from './targets.js';
export type * from './task.js';
