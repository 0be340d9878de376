import { COMMA, CR, LF, QUOTE, spells } from '../ascii.js';
import { encodeLines, withHeader, withoutFormulas } from '../encode-lines.js';
import type { TextFormat } from '../file-format.js';
import {
  delimiterByte,
  sampleWith,
  type Sample,
  type SampleOptions,
  type SampleRow,
} from '../sources/sample.js';
import { Csv } from '../syntax/csv.js';
import type { ValueEncoder } from '../values/to-json.js';

const DELIMITERS = [',', ';', '\t', '|'];

/** Scores a delimiter by the share of rows that it gives the same width. An expected width wins. */
function fit(rows: readonly SampleRow[], widths: readonly number[]): number {
  const width = rows.at(-1)?.fields.length ?? 0;
  const share = rows.filter(({ fields }) => fields.length === width).length / rows.length;
  if (widths.includes(width)) return 1 + share;
  return width > 1 && share > 0.5 ? share : 0;
}

function sample(head: Buffer, { widths, delimiter: named }: SampleOptions): Sample {
  const declared = /^"?sep=(.)"?(\r\n|\r|\n)/i.exec(head.toString('latin1', 0, 10));
  const start = declared?.[0].length ?? 0;
  const given = named ?? declared?.[1];
  // A single column's text may well hold semicolons or tabs, so we try only the comma.
  const choices = given ? [given] : Math.max(...widths) === 1 ? [','] : DELIMITERS;
  const samples = choices.map(delimiterByte).map((delimiter) => {
    const bare = sampleWith(new Csv(delimiter), head, start);
    const later = bare.rows.flatMap(({ fields }) => fields.slice(1));
    const padded =
      bare.rows.length > 1 && later.length > 0 && later.every((field) => /^( |$)/.test(field));
    return padded ? sampleWith(new Csv(delimiter, true), head, start) : bare;
  });
  return samples.reduce((best, next) =>
    fit(next.rows, widths) > fit(best.rows, widths) ? next : best,
  );
}

/** Quotes the same fields as PostgreSQL does. That includes empty text, to tell it from null. */
const encodeCsvField: ValueEncoder = (bytes, start, end, out) => {
  let plain = end > start && !spells(bytes, start, end, '\\.');
  for (let at = start; plain && at < end; at++) {
    const byte = bytes[at];
    plain = byte > COMMA || (byte !== COMMA && byte !== QUOTE && byte !== LF && byte !== CR);
  }
  if (plain) return out.copy(bytes, start, end);
  const target = out.reserve(2 * (end - start) + 2);
  let length = out.length;
  target[length++] = QUOTE;
  for (let at = start; at < end; at++) {
    if (bytes[at] === QUOTE) target[length++] = QUOTE;
    target[length++] = bytes[at];
  }
  target[length++] = QUOTE;
  out.length = length;
};

/** RFC 4180, with the delimiter inferred from the first rows. */
export const csv = {
  kind: 'text',
  endings: ['csv'],
  sample,
  encode: withHeader((rows, columns, { spreadsheetSafe }) => {
    const fields = columns.map((_, index) => ({
      prefix: Buffer.from(index === 0 ? '' : ','),
      encode: encodeCsvField,
    }));
    const safe = spreadsheetSafe ? withoutFormulas(rows, columns) : rows;
    return encodeLines(safe, { fields, null: '', ending: '\n' });
  }),
} satisfies TextFormat;
