export { dropAside, listAsides, restoreAside, setAside } from './asides.js';
export { beginScriptAttempt, displaceEarlierAttempts } from './attempts.js';
export { rowsOf, type Delta } from './change-log.js';
export { deriveRows } from './derive-rows.js';
export { adoptIfEmpty, editAs, editAsEnvironment, holdsRowsOf } from './edits.js';
export { findStale, type StaleTask } from './find-stale.js';
export {
  changesSinceLastRun,
  commitChanges,
  commitWhole,
  type InputChanges,
} from './input-changes.js';
export { couldBeAmong, prepareLookup } from './lookups.js';
export { indexAhead } from './index-ahead.js';
export {
  claimTable,
  countRows,
  countRowsOfAll,
  createTable,
  dropTable,
  foreignTables,
  quoted,
  tableStatus,
} from './owned-tables.js';
export { pin, readPins, unpin } from './pins.js';
export { prepareState, requireCurrentState } from './prepare-state.js';
export { reloadRows, type Skip } from './reload-rows.js';
export {
  clearRowsOf,
  emptyTable,
  isWritable,
  NO_ROWS,
  replaceRows,
  replaceRowsWhere,
  type Fill,
  type Target,
  type Written,
} from './replace-rows.js';
export { savedVerdicts } from './saved-verdicts.js';
export { analyze, scratchName, scratchTable } from './scratch-tables.js';
export {
  snapshotTransaction,
  commitTask,
  exclusively,
  refreshInputs,
  forgetTasks,
  readState,
} from './task-records.js';
export { tidyState } from './tidy.js';
export {
  countRunningApps,
  enclosingTasks,
  insideTaskEnvironment,
  takeRunLock,
  tryRunLock,
} from './run-lock.js';
export { readBadRows } from './udf/bad-rows.js';
export {
  batchInput,
  beginUdfTask,
  commitBatch,
  type Backlog,
  type RowRange,
} from './udf/batches.js';
export { forgetResults } from './udf/forget-results.js';
export { finishUdfTask } from './udf/publish.js';
export { inputColumns } from './udf/update-input.js';
export { createWorkTable, workTable } from './work-tables.js';
