import { UserError } from '#base/diagnostics';
import type { Advice } from '../advice.js';
import { TAB } from '../ascii.js';
import { MOST_FIELDS } from '../limits.js';
import { PLAIN, RawRow, type Syntax } from '../syntax/raw-row.js';

const MOST_ROWS = 1000;

/** Tells the user of something that they may not expect. Only a topic's first note is shown. */
export type Note = (topic: string, message: string, advice?: Advice) => void;

export interface SampleOptions {
  /** The numbers of fields that a row is expected to have. */
  readonly widths: readonly number[];
  /** The delimiter that the user named. */
  readonly delimiter?: string;
  readonly note: Note;
}

export interface SampleRow {
  readonly fields: readonly string[];
  /** Where the next row starts, and on which line. */
  readonly next: number;
  readonly nextLine: number;
}

/** A source's first rows, split into fields. Its header and its conventions are inferred from them. */
export interface Sample {
  readonly syntax: Syntax;
  readonly rows: readonly SampleRow[];
  /** For JSON: the keys that the fields stand for. */
  readonly keys?: readonly string[];
  /** For JSON: whether the objects are members of one array. */
  readonly inArray?: boolean;
  /** Where the rows start, after Excel's `sep=` line. */
  readonly start: number;
}

/** Splits the first rows of `head`, which is whole lines. Blank and malformed rows are left out. */
export function sampleWith(syntax: Syntax, head: Buffer, start = 0): Sample {
  const rows: SampleRow[] = [];
  const row = new RawRow();
  let line = start > 0 ? 2 : 1;
  for (let at = start; at < head.length && rows.length < MOST_ROWS; at = row.next) {
    if (!syntax.scan(head, at, false, row)) break;
    line += row.lines;
    if (row.fault || row.isEmptyFrom(0)) continue;
    const fields = Array.from({ length: Math.min(row.count, MOST_FIELDS) }, (_, field) =>
      row.marks[field] === PLAIN || syntax.hasKeys
        ? row.field(field).replace(/^(\s*)"(.*)"\s*$/, '$2')
        : row.field(field),
    );
    rows.push({ fields, next: row.next, nextLine: line });
  }
  return { syntax, rows, start };
}

export function delimiterByte(delimiter: string): number {
  if (['tab', '\\t'].includes(delimiter)) return TAB;
  if (/^[^"\\\r\n\u0080-\uffff]$/.test(delimiter)) return delimiter.charCodeAt(0);
  throw new UserError(`the delimiter must be one ASCII character or \`tab\`, not ${delimiter}`);
}
