export { LABEL_FIELDS } from './check/saved-labels.js';
export { LABEL_COLUMNS } from './check/schema.js';
export { compileProgram } from './compile-program.js';
export { compileQuery } from './compile-query.js';
export { foldName, groundedTable, inferenceTable, variablesTable } from './names.js';
export type * from './program.js';
export { changeQueries, joinedColumns, type TableChange } from './sql/change-queries.js';
export { precedenceNotes } from './upstream-readings.js';
export { findVoteColumns } from './vote-columns.js';
