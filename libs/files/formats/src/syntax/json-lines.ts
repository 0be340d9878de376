import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  CR,
  LF,
  OPEN_BRACE,
  OPEN_BRACKET,
  SPACE,
  spells,
  TAB,
} from '../ascii.js';
import { Fault } from '../bad-row.js';
import type { ByteWriter } from '../byte-writer.js';
import { COPY_NULL } from '../copy-text.js';
import { endOfLine } from '../lines.js';
import type { ColumnWriter } from '../values/column-writer.js';
import { JsonScanner } from '../values/json.js';
import { QUOTED, type RawRow, type Syntax } from './raw-row.js';

/** What `fieldOfKey` gives for a key that is left out. */
export const NO_FIELD = -1;

interface JsonDialect {
  /** How many fields a row has. One whose key is absent is null. */
  readonly width: number;
  /** May throw a `Fault`. Its answers are cached. */
  readonly fieldOfKey: (key: string) => number;
  /** Whether the objects are members of one JSON array. */
  readonly inArray?: boolean;
}

/** JSON objects, each on a line or spread over several. */
export class JsonLines implements Syntax {
  readonly hasKeys = true;
  private readonly scanner = new JsonScanner({ notFinite: true });
  /** The keys of the row before, as written, since nearly every row repeats them. */
  private readonly lastKeys: { readonly written: string; readonly field: number }[] = [];

  constructor(private readonly dialect: JsonDialect) {}

  scan(bytes: Buffer, start: number, last: boolean, row: RawRow): boolean {
    const first = this.skipSeparators(bytes, start);
    row.begin(bytes, first);
    if (bytes[first] === LF || bytes[first] === CR) return row.finish(first);
    const scanner = this.scanner.over(bytes, first, bytes.length);
    try {
      if (bytes[first] !== OPEN_BRACE) throw new Fault('is not a JSON object');
      this.scanObject(row);
      const end = scanner.at;
      const next = this.skipSeparators(bytes, end);
      row.lines = scanner.lines;
      if (bytes[next] === LF || bytes[next] === CR) row.finish(next);
      else if (bytes[next] === OPEN_BRACE) row.next = next;
      else throw scanner.fault('expected nothing more');
      row.end = end;
      return true;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      if (scanner.at >= bytes.length && !last) return false;
      // Reject only the first line. An unclosed object would otherwise take good lines with it.
      row.fault = error;
      row.lines = 0;
      return row.finish(endOfLine(bytes, first));
    }
  }

  private skipSeparators(bytes: Buffer, at: number): number {
    for (; ; at++) {
      const byte = bytes[at];
      if (byte === SPACE || byte === TAB || byte === COMMA) continue;
      if (!this.dialect.inArray || (byte !== OPEN_BRACKET && byte !== CLOSE_BRACKET)) return at;
    }
  }

  private scanObject(row: RawRow): void {
    const { scanner } = this;
    for (let field = 0; field < this.dialect.width; field++) row.add(0, 0, QUOTED);
    scanner.at++;
    let keys = 0;
    let known = 0;
    while (scanner.peek() !== CLOSE_BRACE) {
      const field = this.scanKey(keys++);
      scanner.expect(COLON, '`:`');
      scanner.peek();
      const start = scanner.at;
      scanner.skipValue();
      if (field !== NO_FIELD) {
        row.starts[field] = start;
        row.ends[field] = scanner.at;
        known++;
      }
      if (!scanner.take(COMMA)) break;
    }
    scanner.expect(CLOSE_BRACE, '`,` or `}`');
    if (keys > 0 && known === 0) row.fault = new Fault('has no key that names a column');
  }

  private scanKey(position: number): number {
    const { bytes, at: start } = this.scanner;
    this.scanner.skipString();
    const end = this.scanner.at;
    const last = this.lastKeys[position];
    if (last !== undefined && spells(bytes, start, end, last.written)) return last.field;
    const field = this.dialect.fieldOfKey(JSON.parse(bytes.toString('utf8', start, end)) as string);
    this.lastKeys[position] = { written: bytes.toString('latin1', start, end), field };
    return field;
  }

  write(row: RawRow, field: number, column: ColumnWriter, out: ByteWriter): void {
    if (row.starts[field] === row.ends[field]) out.ascii(COPY_NULL);
    else column.json(row.bytes, row.starts[field], row.ends[field], out);
  }
}
