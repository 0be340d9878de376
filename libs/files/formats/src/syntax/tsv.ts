import { BACKSLASH, byteTable, CR, LF, spells, TAB } from '../ascii.js';
import { ByteWriter } from '../byte-writer.js';
import { COPY_NULL, unescapeField } from '../copy-text.js';
import type { ColumnWriter } from '../values/column-writer.js';
import { ESCAPED, PLAIN, type RawRow, type Syntax } from './raw-row.js';

const END_OF_DATA = '\\.';

interface TsvDialect {
  readonly delimiter?: number;
  /** Whether a CR with no LF after it ends a line. Otherwise it is a stray one, and part of a text. */
  readonly crEndsLines?: boolean;
  readonly onNeedlessEscape?: (escape: string) => void;
}

const USUAL_LETTERS = byteTable('nn', 'rr', 'tt', '\\\\');

/** A field with more bytes than this is worth reading four at a time. */
const LONG = 32;

let viewed: Buffer | undefined;
let view: DataView;

/** A place at or soon before the next control character or backslash, or the end. */
function skipOrdinary(bytes: Buffer, at: number, end: number): number {
  if (bytes !== viewed)
    [viewed, view] = [bytes, new DataView(bytes.buffer, bytes.byteOffset, bytes.length)];
  const words = view;
  for (; at + 4 <= end; at += 4) {
    // Subtracting sets a byte's top bit if it is below 14, or, after the XOR, 0.
    const word = words.getInt32(at, true);
    const other = word ^ 0x5c5c5c5c;
    if ((((word - 0x0e0e0e0e) & ~word) | ((other - 0x01010101) & ~other)) & 0x80808080) break;
  }
  return at;
}

/** Whether a field is escaped just as COPY would write it. */
function isCanonical(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; (at = skipOrdinary(bytes, at, end)) < end; at++) {
    const byte = bytes[at];
    if (byte <= CR || (byte === BACKSLASH && (++at === end || !USUAL_LETTERS[bytes[at]])))
      return false;
  }
  return true;
}

/** PostgreSQL's text format. */
export class Tsv implements Syntax {
  readonly emptyField = 'empty text';
  private readonly delimiter: number;
  private readonly unescaped = new ByteWriter();

  constructor(private readonly dialect: TsvDialect = {}) {
    this.delimiter = dialect.delimiter ?? TAB;
  }

  scan(bytes: Buffer, start: number, last: boolean, row: RawRow): boolean {
    const { delimiter } = this;
    row.begin(bytes, start);
    let fieldStart = start;
    let mark = PLAIN;
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === delimiter) {
        row.add(fieldStart, at, mark);
        fieldStart = at + 1;
        mark = PLAIN;
      } else if (byte === BACKSLASH) {
        mark = ESCAPED;
        if (bytes[at + 1] === CR || (last && at + 2 === bytes.length)) continue;
        if (bytes[++at] === LF) row.lines++;
      } else if (byte <= CR && (byte === LF || (byte === CR && this.endsLine(bytes, at, last)))) {
        if (mark === PLAIN || !spells(bytes, start, at, END_OF_DATA)) row.add(fieldStart, at, mark);
        return row.finish(at);
      } else if (at - fieldStart > LONG && delimiter === TAB) {
        at = skipOrdinary(bytes, at + 1, bytes.length) - 1;
      }
    }
    return false;
  }

  /** Uses `indexOf` for each kind of byte, which on long documents is faster than a loop. */
  countPlainRows(block: Buffer, width: number): number {
    if (this.delimiter !== TAB || block.includes(CR)) return 0;
    for (let at = block.indexOf(BACKSLASH); at >= 0; at = block.indexOf(BACKSLASH, at + 2)) {
      if (!USUAL_LETTERS[block[at + 1]]) return 0;
    }
    let rows = 0;
    for (let start = 0, tab = block.indexOf(TAB); start < block.length; rows++) {
      const end = block.indexOf(LF, start);
      if (end <= start || tab === start) return 0;
      let fields = 1;
      for (; tab >= 0 && tab < end; tab = block.indexOf(TAB, tab + 1)) fields++;
      if (fields !== width) return 0;
      start = end + 1;
    }
    return rows;
  }

  private endsLine(bytes: Buffer, cr: number, last: boolean): boolean {
    if (this.dialect.crEndsLines || bytes[cr + 1] === LF) return true;
    return (bytes[cr + 1] === CR && bytes[cr + 2] === LF) || (last && cr + 1 === bytes.length);
  }

  write(row: RawRow, field: number, column: ColumnWriter, out: ByteWriter): void {
    const { bytes } = row;
    const start = row.starts[field];
    const end = row.ends[field];
    if (end - start > LONG && column.isFreeText && isCanonical(bytes, start, end))
      return out.copy(bytes, start, end);
    if (row.marks[field] === PLAIN) return column.text(bytes, start, end, out);
    if (spells(bytes, start, end, COPY_NULL)) return out.ascii(COPY_NULL);
    const { unescaped } = this;
    unescapeField(bytes, start, end, unescaped.clear(), this.dialect.onNeedlessEscape);
    column.text(unescaped.bytes, 0, unescaped.length, out);
  }
}
