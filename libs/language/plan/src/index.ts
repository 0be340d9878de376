export { LABEL_COLUMNS, LABEL_FIELDS } from '#language/ddlog';
export type { Extractor, Input, ReadSettings, ScriptStep, Settings } from './app-description.js';
export { digest } from './digest.js';
export {
  changedParts,
  filesIn,
  forCacheKey,
  isVerdictsPart,
  outputPart,
  rowsPart,
  type DigestsByPath,
  type Fingerprint,
  type Part,
} from './fingerprint.js';
export {
  hasHardRules,
  hasTies,
  rulesOn,
  votedRelations,
  type Model,
  type VariableRelation,
} from './model.js';
export * from './names.js';
export { planTasks } from './plan-tasks.js';
export { storedColumns } from './relations.js';
export {
  describeReason,
  editedTables,
  fingerprintOf,
  staleReasons,
  type StaleReason,
  type StoredState,
  type TaskRecord,
} from './staleness.js';
export { finalTasks, isInitTarget, resolveTargets, tasksFor } from './targets.js';
export type { Table, WorkerRole } from './task-kind.js';
export { kindOf, type KindsRunOn, type Task, type TaskKindName, type TaskOf } from './task.js';
export type { DeriveTask } from './kinds/derive.js';
export type { FactorsTask } from './kinds/factors.js';
export type { InferTask } from './kinds/infer.js';
export type { LabelsTask } from './kinds/labels.js';
export type { LearnTask } from './kinds/learn.js';
export type { LoadTask } from './kinds/load.js';
export type { MapTask } from './kinds/map.js';
export type { PlotsTask } from './kinds/plots.js';
export type { ReasonTask } from './kinds/reason.js';
export type { ReportsTask } from './kinds/reports.js';
export type { ScriptTask } from './kinds/script.js';
export type { UdfTask } from './kinds/udf.js';
export type { VariablesTask } from './kinds/variables.js';
