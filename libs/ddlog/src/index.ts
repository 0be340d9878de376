export { compileProgram } from './compile-program.js';
export { compileQuery } from './compile-query.js';
export { foldName, groundedTable, inferenceTable } from './names.js';
export { precedenceNotes } from './precedence-notes.js';
export type * from './program.js';
