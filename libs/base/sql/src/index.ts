import { createHash } from 'node:crypto';

const LONGEST_NAME_BYTES = 63;

/**
 * A name that fits PostgreSQL, which would silently cut it at 63 bytes. A longer name is shortened
 * and ends in a hash of the whole, so that two such names stay distinct.
 */
export function fitName(name: string): string {
  if (Buffer.byteLength(name) <= LONGEST_NAME_BYTES) return name;
  const suffix = `_${createHash('sha256').update(name).digest('hex').slice(0, 10)}`;
  const kept = [...name].slice(0, LONGEST_NAME_BYTES);
  while (Buffer.byteLength(kept.join('') + suffix) > LONGEST_NAME_BYTES) kept.pop();
  return kept.join('') + suffix;
}

/** A name as SQL. Several parts make a qualified name: `quoteName(schema, table)`. */
export function quoteName(...parts: readonly string[]): string {
  return parts.map((part) => `"${fitName(part).replaceAll('"', '""')}"`).join('.');
}

/** Text as an SQL literal that means the same under either `standard_conforming_strings`. */
export function quoteText(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted;
}

/** A column of a table or a query. `type` is a PostgreSQL type, in any of its spellings. */
export interface Column {
  readonly name: string;
  readonly type: string;
}

/**
 * Rows in PostgreSQL's COPY text format, as UTF-8: the one form in which rows move between the
 * database, files and UDFs. A producer in `#files/formats` ends each chunk at the end of a row; a
 * consumer accepts chunks cut anywhere.
 */
export type CopyText = AsyncIterable<Buffer>;
