import { CR, LF, SPACE } from '../ascii.js';
import type { Fault } from '../bad-row.js';
import type { ByteWriter } from '../byte-writer.js';
import { MOST_FIELDS } from '../limits.js';
import type { ColumnWriter } from '../values/column-writer.js';

/** How a field is written: as it is, in quotes, or with escapes that must be undone. */
export const PLAIN = 0;
export const QUOTED = 1;
export const ESCAPED = 2;

/** Where one row and its fields lie in a block of lines. One object is reused for every row. */
export class RawRow {
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  /** Where its text ends, before the line end. */
  end = 0;
  /** Where the next row starts. */
  next = 0;
  /** How many line ends lie between `start` and `next`. */
  lines = 0;
  /** How many fields it has. The places of those past `MOST_FIELDS` are not kept. */
  count = 0;
  readonly starts = new Int32Array(MOST_FIELDS);
  readonly ends = new Int32Array(MOST_FIELDS);
  readonly marks = new Uint8Array(MOST_FIELDS);
  /** Why it could not be split into fields. */
  fault: Fault | undefined = undefined;

  begin(bytes: Buffer, start: number): void {
    this.bytes = bytes;
    this.start = start;
    this.lines = 0;
    this.count = 0;
    this.fault = undefined;
  }

  add(start: number, end: number, mark: number): void {
    const field = this.count++;
    this.starts[field] = start;
    this.ends[field] = end;
    this.marks[field] = mark;
  }

  /** Ends the row at a line end. Python on Windows writes CR CR LF. */
  finish(end: number): true {
    const { bytes } = this;
    this.end = end;
    this.next = end + 1;
    this.lines++;
    if (bytes[end] === CR) {
      if (bytes[end + 1] === LF) this.next = end + 2;
      else if (bytes[end + 1] === CR && bytes[end + 2] === LF) this.next = end + 3;
    }
    return true;
  }

  /** Whether the fields from this one on hold nothing but spaces. */
  isEmptyFrom(first: number): boolean {
    for (let field = first; field < this.count; field++) {
      if (this.marks[field] !== PLAIN) return false;
      for (let at = this.starts[field]; at < this.ends[field]; at++) {
        if (this.bytes[at] !== SPACE) return false;
      }
    }
    return true;
  }

  text(): string {
    return this.bytes.toString('utf8', this.start, this.end);
  }

  /** A field as it is written, except that a CSV field loses its outer quotes. */
  field(field: number): string {
    return this.bytes.toString('utf8', this.starts[field], this.ends[field]);
  }
}

/** How a text format splits lines into rows and fields. */
export interface Syntax {
  /** What an empty field stands for. Absent if it is no value, as in JSON. */
  readonly emptyField?: 'null' | 'empty text';
  /** Whether each row names its fields with keys, so that a file has no header or title. */
  readonly hasKeys?: boolean;
  /**
   * Fills `row` with the row that starts at `start` in a block of whole lines. Returns false if the
   * row goes on in the next block. In the `last` block, an unfinished row gets a `fault` instead.
   */
  scan(bytes: Buffer, start: number, last: boolean, row: RawRow): boolean;
  /** Unescapes one field, and has `column` check it and write it to `out`. */
  write(row: RawRow, field: number, column: ColumnWriter, out: ByteWriter): void;
  /**
   * A fast path. Counts a block's rows if they can go to COPY unchanged: each is COPY text of `width`
   * fields, and its first field is not empty. Otherwise returns 0.
   */
  countPlainRows?(block: Buffer, width: number): number;
}
