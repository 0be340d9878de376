import type { Column, CopyText } from '#base/sql';
import type { EncodeOptions, Encoder } from './file-format.js';
import { FORMATS, type RowFormat } from './registry.js';

/** Writes rows in a format. In a text format, each chunk ends at the end of a row. */
export function encodeRows(
  rows: CopyText,
  format: RowFormat,
  columns: readonly Column[],
  options: EncodeOptions = {},
): AsyncIterable<Buffer> {
  const encode: Encoder = FORMATS[format].encode;
  return encode(rows, columns, options);
}
