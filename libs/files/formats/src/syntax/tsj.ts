import { CR, LF, SPACE, TAB } from '../ascii.js';
import type { ByteWriter } from '../byte-writer.js';
import type { ColumnWriter } from '../values/column-writer.js';
import { PLAIN, type RawRow, type Syntax } from './raw-row.js';

/** Tab-separated JSON: one JSON value in each field. */
export class Tsj implements Syntax {
  scan(bytes: Buffer, start: number, _last: boolean, row: RawRow): boolean {
    row.begin(bytes, start);
    let fieldStart = start;
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte > CR || (byte !== TAB && byte !== LF && byte !== CR)) continue;
      row.add(fieldStart, at, PLAIN);
      if (byte !== TAB) return row.finish(at);
      fieldStart = at + 1;
    }
    return false;
  }

  write(row: RawRow, field: number, column: ColumnWriter, out: ByteWriter): void {
    const { bytes } = row;
    let start = row.starts[field];
    let end = row.ends[field];
    while (start < end && bytes[start] === SPACE) start++;
    while (start < end && bytes[end - 1] === SPACE) end--;
    column.json(bytes, start, end, out);
  }
}
