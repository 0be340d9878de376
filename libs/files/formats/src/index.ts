export { wordingWith, type Wording } from './advice.js';
export { BadRowError } from './bad-row.js';
export { joinRow, splitRows, wholeRows } from './copy-text.js';
export { decodeRows } from './decode-rows.js';
export { encodeRows } from './encode-rows.js';
export { describeSource, SOURCE_ENDINGS } from './files/describe-source.js';
export { readBytes } from './files/read-bytes.js';
export { readLines } from './files/read-lines.js';
export { readText } from './files/read-text.js';
export { writeSink } from './files/write-sink.js';
export {
  FORMAT_NAMES,
  formatNamed,
  isRowFormat,
  listEndings,
  READABLE_FORMATS,
  ROW_FORMATS,
  type FormatName,
  type RowFormat,
} from './registry.js';
export { readDocuments } from './sources/read-documents.js';
export type { ReadOptions } from './sources/read-options.js';
export { readSource } from './sources/read-source.js';
export { readRecords, type Records } from './sources/read-records.js';
export { isInteger, isJson, isNumber, parseColumnType } from './values/column-type.js';
