import { UserError } from '#base/diagnostics';
import { CR, LF, TAB } from '../ascii.js';
import { MOST_FIELDS } from '../limits.js';
import type { RowFormat } from '../row-format.js';
import { Csv } from '../syntax/csv.js';
import { JsonLines } from '../syntax/json-lines.js';
import { PLAIN, RawRow, type Syntax } from '../syntax/raw-row.js';
import { Tsj } from '../syntax/tsj.js';
import { Tsv } from '../syntax/tsv.js';

const MOST_ROWS = 1000;
const MOST_KEYS = 200;
const DELIMITERS = [',', ';', '\t', '|'];

export interface SampleRow {
  readonly fields: readonly string[];
  /** Where the next row starts, and on which line. */
  readonly next: number;
  readonly nextLine: number;
}

/** The start of a source, split into fields, from which the rest of its form is worked out. */
export interface Sample {
  readonly syntax: Syntax;
  readonly rows: readonly SampleRow[];
  /** For JSON: the keys that the fields stand for. */
  readonly keys?: readonly string[];
  readonly inArray?: boolean;
  /** Where the rows start, after Excel's `sep=` line. */
  readonly start: number;
}

function scanRows(head: Buffer, start: number, syntax: Syntax): SampleRow[] {
  const rows: SampleRow[] = [];
  const row = new RawRow();
  let line = start > 0 ? 2 : 1;
  for (let at = start; at < head.length && rows.length < MOST_ROWS; at = row.next) {
    if (!syntax.scan(head, at, false, row)) break;
    line += row.lines;
    if (row.fault || row.isEmptyFrom(0)) continue;
    const fields = Array.from({ length: Math.min(row.count, MOST_FIELDS) }, (_, field) =>
      row.marks[field] === PLAIN || syntax.format === 'json'
        ? row.field(field).replace(/^(\s*)"(.*)"\s*$/, '$2')
        : row.field(field),
    );
    rows.push({ fields, next: row.next, nextLine: line });
  }
  return rows;
}

function delimiterByte(delimiter: string): number {
  if (['tab', '\\t'].includes(delimiter)) return TAB;
  if (/^[^"\\\r\n\u0080-\uffff]$/.test(delimiter)) return delimiter.charCodeAt(0);
  throw new UserError(`the delimiter must be one ASCII character or \`tab\`, not ${delimiter}`);
}

/** How well rows bear out a delimiter: most have one width, best of all the expected one. */
function fit(rows: readonly SampleRow[], widths: readonly number[]): number {
  const width = rows.at(-1)?.fields.length ?? 0;
  const share = rows.filter(({ fields }) => fields.length === width).length / rows.length;
  if (widths.includes(width)) return 1 + share;
  return width > 1 && share > 0.5 ? share : 0;
}

function sampleCsv(head: Buffer, widths: readonly number[], named?: string): Sample {
  const declared = /^"?sep=(.)"?(\r\n|\r|\n)/i.exec(head.toString('latin1', 0, 10));
  const start = declared?.[0].length ?? 0;
  const given = named ?? declared?.[1];
  // A lone column's text may hold anything, so only a comma can part it.
  const choices = given ? [given] : Math.max(...widths) === 1 ? [','] : DELIMITERS;
  const samples = choices.map(delimiterByte).map((delimiter) => {
    const bare = scanRows(head, start, new Csv(delimiter));
    const later = bare.flatMap(({ fields }) => fields.slice(1));
    const padded =
      bare.length > 1 && later.length > 0 && later.every((field) => /^( |$)/.test(field));
    const syntax = new Csv(delimiter, padded);
    return { syntax, start, rows: padded ? scanRows(head, start, syntax) : bare };
  });
  return samples.reduce((best, next) =>
    fit(next.rows, widths) > fit(best.rows, widths) ? next : best,
  );
}

function sampleJson(head: Buffer): Sample {
  const keys: string[] = [];
  const fieldOfKey = (key: string): number => {
    if (!keys.includes(key) && keys.length < MOST_KEYS) keys.push(key);
    return keys.indexOf(key);
  };
  const inArray = /^\s*\[\s*[{\]]/.test(head.toString('latin1', 0, 100));
  const syntax = new JsonLines({ width: MOST_KEYS, fieldOfKey, inArray });
  return { syntax, rows: scanRows(head, 0, syntax), keys, inArray, start: 0 };
}

/** `head` is whole lines. `widths` are the numbers of fields that a row is expected to have. */
export function takeSample(
  head: Buffer,
  format: RowFormat,
  widths: readonly number[],
  options: { delimiter?: string; onNeedlessEscape: (escape: string) => void },
): Sample {
  if (format === 'csv') return sampleCsv(head, widths, options.delimiter);
  if (format === 'json') return sampleJson(head);
  const crEndsLines = head.includes(CR) && !head.subarray(0, -1).includes(LF);
  const delimiter = options.delimiter === undefined ? TAB : delimiterByte(options.delimiter);
  const { onNeedlessEscape } = options;
  const syntax =
    format === 'tsj' ? new Tsj() : new Tsv({ delimiter, crEndsLines, onNeedlessEscape });
  return { syntax, rows: scanRows(head, 0, syntax), start: 0 };
}
