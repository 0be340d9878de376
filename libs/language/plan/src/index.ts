export { LABEL_COLUMNS, LABEL_FIELDS } from '#language/ddlog';
export type { Extractor, Input, Settings } from './app-description.js';
export { digest } from './digest.js';
export { LABELS_VIEW, taskSubject } from './labels-task.js';
export { hasHardRules } from './model-tasks.js';
export * from './names.js';
export { REPORTS_TASK, reportsTask } from './reports-task.js';
export { planTasks } from './plan-tasks.js';
export { storedColumns } from './relation-tasks.js';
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
