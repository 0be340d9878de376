import { Readable } from 'node:stream';
import type { Column, CopyText } from '#base/sql';
import { BACKSLASH, LF, spells, TAB } from './ascii.js';
import { ByteWriter } from './byte-writer.js';
import { COPY_NULL, joinRow, splitRows, unescapeField, wholeRows } from './copy-text.js';
import type { Encoder } from './file-format.js';
import { isNumber, parseColumnType } from './values/column-type.js';
import type { ValueEncoder } from './values/to-json.js';

/** What is written for a row: each field after its prefix, and then the ending. */
interface RowShape {
  readonly fields: readonly { readonly prefix: Buffer; readonly encode: ValueEncoder }[];
  readonly null: string;
  readonly ending: string;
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

/** Writes a line for each row. Each chunk ends at the end of a row. */
export async function* encodeLines(rows: CopyText, shape: RowShape): AsyncIterable<Buffer> {
  const out = new ByteWriter();
  for await (const block of wholeRows(rows)) {
    encodeBlock(block, shape, out);
    yield out.take();
  }
}

/** Puts `'` before each text that a spreadsheet would run as a formula. */
export async function* withoutFormulas(rows: CopyText, columns: readonly Column[]): CopyText {
  const numeric = columns.map(({ type }) => isNumber(parseColumnType(type).kind));
  const guard = (value: string | null, column: number): string | null =>
    value !== null && !numeric[column] && /^(?:[\t\r]|\s*[-=+@＝＋－＠])/.test(value)
      ? `'${value}`
      : value;
  for await (const batch of splitRows(rows)) {
    yield Buffer.from(batch.map((fields) => joinRow(fields.map(guard))).join(''));
  }
}

/** Makes an encoder obey the `header` option, by giving it the columns' names as a first row. */
export function withHeader(encode: Encoder): Encoder {
  return async function* (rows, columns, options) {
    if (options.header) {
      const names = columns.map(({ name }) => name);
      const asText = names.map((name) => ({ name, type: 'text' }));
      yield* encode(Readable.from([Buffer.from(joinRow(names))]), asText, options);
    }
    yield* encode(rows, columns, options);
  };
}
