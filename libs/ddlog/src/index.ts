export { isReasoner } from './check/reasoners.js';
export { compileProgram } from './compile-program.js';
export { compileQuery } from './compile-query.js';
export { foldName, groundedTable, inferenceTable, variablesTable } from './names.js';
export type * from './program.js';
export { changeQueries, joinedColumns, type TableChange } from './sql/change-queries.js';
export { precedenceNotes } from './upstream-readings.js';
