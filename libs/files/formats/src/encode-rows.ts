import { Readable } from 'node:stream';
import type { Column, CopyText } from '#base/sql';
import { BACKSLASH, COMMA, CR, LF, QUOTE, spells, TAB } from './ascii.js';
import { ByteWriter } from './byte-writer.js';
import { COPY_NULL, joinRow, splitRows, unescapeField, wholeRows } from './copy-text.js';
import type { RowFormat } from './row-format.js';
import { isNumber, parseColumnType } from './values/column-type.js';
import { jsonEncoder, type ValueEncoder } from './values/to-json.js';

export interface EncodeOptions {
  /** Start with the columns' names. JSON lines has them in every row already. */
  readonly header?: boolean;
  /** In CSV and TSV, put `'` before text that a spreadsheet would run as a formula. */
  readonly spreadsheetSafe?: boolean;
}

/** What is written for a row: each field after its prefix, and then the ending. */
interface RowShape {
  readonly fields: readonly { readonly prefix: Buffer; readonly encode: ValueEncoder }[];
  readonly null: string;
  readonly ending: string;
}

/** Quotes what PostgreSQL quotes; an empty text, so that it differs from null. */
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

function shapeOf(format: Exclude<RowFormat, 'tsv'>, columns: readonly Column[]): RowShape {
  const fields = columns.map(({ name, type }, index) => {
    const separator = index === 0 ? '' : format === 'tsj' ? '\t' : ',';
    const key = `${separator || '{'}${JSON.stringify(name)}:`;
    return {
      prefix: Buffer.from(format === 'json' ? key : separator),
      encode: format === 'csv' ? encodeCsvField : jsonEncoder(parseColumnType(type)),
    };
  });
  const objectEnding = columns.length === 0 ? '{}\n' : '}\n';
  return {
    fields,
    null: format === 'csv' ? '' : 'null',
    ending: format === 'json' ? objectEnding : '\n',
  };
}

const unescaped = new ByteWriter();

function encodeBlock(block: Buffer, shape: RowShape, out: ByteWriter): void {
  const { fields } = shape;
  for (let at = 0; at < block.length; at++) {
    for (let index = 0; index < fields.length; index++) {
      if (index > 0 && block[at++] !== TAB) throw new Error('a row has too few fields to encode');
      const { prefix, encode } = fields[index];
      const start = at;
      let escaped = false;
      for (let byte = block[at]; byte !== TAB && byte !== LF; byte = block[++at]) {
        if (byte === BACKSLASH) escaped = true;
      }
      out.copy(prefix, 0, prefix.length);
      if (!escaped) {
        encode(block, start, at, out);
      } else if (spells(block, start, at, COPY_NULL)) {
        out.ascii(shape.null);
      } else {
        unescapeField(block, start, at, unescaped.clear());
        encode(unescaped.bytes, 0, unescaped.length, out);
      }
    }
    if (block[at] !== LF) throw new Error('a row has too many fields to encode');
    out.ascii(shape.ending);
  }
}

async function* encodeBody(
  rows: CopyText,
  format: RowFormat,
  columns: readonly Column[],
): AsyncIterable<Buffer> {
  if (format === 'tsv') return void (yield* wholeRows(rows));
  const shape = shapeOf(format, columns);
  const out = new ByteWriter();
  for await (const block of wholeRows(rows)) {
    encodeBlock(block, shape, out);
    yield out.take();
  }
}

async function* withoutFormulas(rows: CopyText, columns: readonly Column[]): CopyText {
  const numeric = columns.map(({ type }) => isNumber(parseColumnType(type).kind));
  const disarm = (value: string | null, column: number): string | null =>
    value !== null && !numeric[column] && /^(?:[\t\r]|\s*[-=+@＝＋－＠])/.test(value)
      ? `'${value}`
      : value;
  for await (const batch of splitRows(rows)) {
    yield Buffer.from(batch.map((fields) => joinRow(fields.map(disarm))).join(''));
  }
}

/** Writes rows in a format. Each chunk ends at the end of a row. */
export async function* encodeRows(
  rows: CopyText,
  format: RowFormat,
  columns: readonly Column[],
  { header, spreadsheetSafe }: EncodeOptions = {},
): AsyncIterable<Buffer> {
  if (header && format !== 'json') {
    const names = columns.map(({ name }) => name);
    const asText = names.map((name) => ({ name, type: 'text' }));
    yield* encodeRows(Readable.from([Buffer.from(joinRow(names))]), format, asText, {
      spreadsheetSafe,
    });
  }
  const disarms = spreadsheetSafe && (format === 'csv' || format === 'tsv');
  yield* encodeBody(disarms ? withoutFormulas(rows, columns) : rows, format, columns);
}
