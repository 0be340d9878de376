export { dropAside, listAsides, restoreAside, setAside, type Aside } from './asides.js';
export { scanDigest } from './digests.js';
export { clearRowsOf, editAs, editAsEnvironment } from './edits.js';
export {
  claimTable,
  countRows,
  createTable,
  dropTable,
  foreignTables,
  tableStatus,
} from './owned-tables.js';
export { pin, readPins, unpin } from './pins.js';
export { prepareState } from './prepare-state.js';
export { emptyTable, replaceRows } from './replace-rows.js';
export { commitTask, forgetTasks, readState } from './task-records.js';
export { countRunningApps, enclosingTasks, insideTaskEnvironment, takeTurn } from './turns.js';
export {
  beginUdfTask,
  commitBatch,
  finishUdfTask,
  udfInput,
  udfOutput,
  type Batch,
  type UnfinishedBatches,
} from './udf-batches.js';
export { createWorkTable, dropOtherTasks, workTable } from './work-tables.js';
