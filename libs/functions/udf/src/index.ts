export { UdfFailure } from './failure.js';
export { RowMarks } from './row-marks.js';
export { runScript, type Script } from './run-script.js';
export { runUdf } from './run-udf.js';
export { endUnusedUdfs, startUdfAhead, type UdfProgram } from './start-udf.js';
export type { Place, ProcessContext } from './supervised-process.js';
export { toolEnvironment } from './tool-environment.js';
export { udfFiles } from './udf-files.js';
export { quoteWord } from './command-line.js';
