import { didYouMean } from '#base/diagnostics';
import type { Column, CopyText } from '#base/sql';
import { excerpt, Fault } from './bad-row.js';
import { wholeLines } from './lines.js';
import { convertLines, inOrder } from './row-converter.js';
import { JsonLines } from './syntax/json-lines.js';
import type { Syntax } from './syntax/raw-row.js';
import { Tsj } from './syntax/tsj.js';
import { Tsv } from './syntax/tsv.js';
import { FORMAL } from './values/check.js';

/** A key that names no column is refused, or a misspelt one would silently give nulls. */
function objectsOf(columns: readonly Column[]): Syntax {
  const names = columns.map(({ name }) => name);
  const fieldOfKey = (key: string): number => {
    const exact = names.indexOf(key);
    if (exact >= 0) return exact;
    const field = names.findIndex((name) => name.toLowerCase() === key.toLowerCase());
    if (field >= 0) return field;
    const hint = didYouMean(key, names) ?? `the columns are ${names.join(', ')}`;
    throw new Fault(`has a key, \`${excerpt(key)}\`, that names no column`, hint);
  };
  return new JsonLines({ width: columns.length, fieldOfKey });
}

/** The formats that a UDF may print. They are part of its protocol, so a new file format adds none. */
const SYNTAXES = { tsj: () => new Tsj(), tsv: () => new Tsv(), json: objectsOf };

/** Reads what a program printed: UTF-8, with no header and nothing guessed. Throws `BadRowError`. */
export function decodeRows(
  bytes: AsyncIterable<Buffer>,
  format: keyof typeof SYNTAXES,
  columns: readonly Column[],
): CopyText {
  const syntax = SYNTAXES[format](columns);
  const layout = inOrder(columns);
  return convertLines(wholeLines(bytes), { columns, syntax, layout, conventions: FORMAL });
}
