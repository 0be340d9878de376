import { BACKSLASH, CR, LF, QUOTE, SPACE } from '../ascii.js';
import { Fault } from '../bad-row.js';
import { ByteWriter } from '../byte-writer.js';
import { COPY_NULL } from '../copy-text.js';
import { endOfLine, endsLine } from '../lines.js';
import type { ColumnWriter } from '../values/column-writer.js';
import { ESCAPED, PLAIN, QUOTED, type RawRow, type Syntax } from './raw-row.js';

const UNCLOSED = -1;
const MISQUOTED = -2;

/** RFC 4180. As in PostgreSQL, an empty field is null and `""` is an empty text. */
export class Csv implements Syntax {
  readonly emptyField = 'null';
  private readonly unquoted = new ByteWriter();

  /** In a `padded` file the spaces before a field are not part of it: `a, b, "c"`. */
  constructor(
    private readonly delimiter: number,
    private readonly padded = false,
  ) {}

  scan(bytes: Buffer, start: number, last: boolean, row: RawRow): boolean {
    row.begin(bytes, start);
    for (let at = start; ; at++) {
      if (this.padded) while (bytes[at] === SPACE) at++;
      at = bytes[at] === QUOTE ? this.scanQuoted(bytes, at, row) : this.scanBare(bytes, at, row);
      if (at === UNCLOSED && !last) return false;
      if (at < 0) return this.refuse(row, at);
      if (bytes[at] !== this.delimiter) return row.finish(at);
    }
  }

  /** A quote that does not open its field is part of the text: `5" nail`. */
  private scanBare(bytes: Buffer, start: number, row: RawRow): number {
    const { delimiter } = this;
    let at = start;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === delimiter || byte === LF || byte === CR) break;
    }
    row.add(start, at, PLAIN);
    return at;
  }

  private scanQuoted(bytes: Buffer, open: number, row: RawRow): number {
    let mark = QUOTED;
    let close = open + 1;
    for (; ; close++) {
      if (close >= bytes.length) return UNCLOSED;
      const byte = bytes[close];
      if (byte === QUOTE) {
        if (bytes[close + 1] !== QUOTE) break;
        mark = ESCAPED;
        close++;
      } else if (byte <= CR && endsLine(bytes, close)) {
        row.lines++;
      }
    }
    let at = close + 1;
    while (bytes[at] === SPACE && this.delimiter !== SPACE) at++;
    if (bytes[at] === this.delimiter || bytes[at] === LF || bytes[at] === CR) {
      row.add(open + 1, close, mark);
      return at;
    }
    // `"Hello," she said` is ambiguous, but `"Hello" she said` can only be one field.
    at = this.scanBare(bytes, open, row);
    const quotes = bytes.subarray(open, at).filter((byte) => byte === QUOTE).length;
    return at > close && quotes % 2 === 0 && bytes[close - 1] !== BACKSLASH ? at : MISQUOTED;
  }

  /** Rejects only the row's first line. A stray quote would otherwise take good lines with it. */
  private refuse(row: RawRow, problem: number): true {
    row.lines = 0;
    row.fault = new Fault(
      problem === UNCLOSED ? 'has a quote that is never closed' : 'has text after a closing quote',
      'put such a field in quotes, and write each quote within it twice: "say ""hi"""',
    );
    return row.finish(endOfLine(row.bytes, row.start));
  }

  write(row: RawRow, field: number, column: ColumnWriter, out: ByteWriter): void {
    const { bytes } = row;
    const start = row.starts[field];
    const end = row.ends[field];
    const mark = row.marks[field];
    if (mark === PLAIN && start === end) return out.ascii(COPY_NULL);
    if (mark !== ESCAPED) return column.text(bytes, start, end, out);
    const target = this.unquoted.reserve(end - start);
    let length = 0;
    for (let at = start; at < end; at += bytes[at] === QUOTE ? 2 : 1) target[length++] = bytes[at];
    column.text(target, 0, length, out);
  }
}
