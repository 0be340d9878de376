export type { Diagnostic, Range, SourceFile } from './diagnostic.js';
export { didYouMean, nearest } from './nearest.js';
export { locate, renderDiagnostic } from './render-diagnostic.js';
export { describeError, ReportedError, SourceError, UserError } from './user-error.js';
export { counted, describeCounts, formatDuration, withCommas } from './counted.js';
export { printable } from './printable.js';
export { decodeSource, ENCODING_SAMPLE_BYTES, encodingOf } from './decode-source.js';
export { refuseUnknownOptions } from './unknown-options.js';
export type { Progress } from './progress.js';
