import { isUtf8 } from 'node:buffer';
import { counted } from '#base/diagnostics';
import type { Column, CopyText } from '#base/sql';
import type { Advice } from './advice.js';
import { LF, TAB } from './ascii.js';
import { Ambiguity, BadRowError, excerpt, Fault } from './bad-row.js';
import { ByteWriter } from './byte-writer.js';
import { COPY_NULL, faultInText } from './copy-text.js';
import { ENCODING_ADVICE } from './files/to-utf8.js';
import { LONGEST_ROW_BYTES } from './limits.js';
import { LineTooLong } from './lines.js';
import { NO_FIELD } from './syntax/json-lines.js';
import { RawRow, type Syntax } from './syntax/raw-row.js';
import type { Conventions } from './values/check.js';
import { parseColumnType, takesAnyText } from './values/column-type.js';
import { ColumnWriter } from './values/column-writer.js';

/** Which fields of a row go to which columns. */
export interface Layout {
  /** For each column its field, or `NO_FIELD`. A column whose field a row lacks is null. */
  readonly fields: readonly number[];
  /** A row has from `fewest` to `width` fields, and then at most `spare` empty ones. */
  readonly fewest: number;
  readonly width: number;
  readonly spare: number;
  readonly hasHeader: boolean;
}

export function inOrder(columns: readonly Column[], optionalColumns = 0): Layout {
  const width = columns.length;
  const fields = columns.map((_, field) => field);
  return { fields, fewest: width - optionalColumns, width, spare: 0, hasHeader: false };
}

/** All that is needed to read a source's rows. */
export interface Reading {
  readonly columns: readonly Column[];
  readonly syntax: Syntax;
  readonly layout: Layout;
  readonly conventions: Conventions;
}

/** Turns a scanned row into a line of COPY text. */
export class RowConverter {
  private readonly writers: readonly ColumnWriter[];
  private readonly allText: boolean;
  /** The column of the last `Fault`, or -1 if the row as a whole was at fault. */
  private column = -1;

  constructor(private readonly reading: Reading) {
    const { columns, conventions, layout } = reading;
    this.writers = columns.map((column) => new ColumnWriter(column, conventions));
    this.allText = columns
      .slice(0, layout.fewest)
      .every(({ type }) => takesAnyText(parseColumnType(type)));
  }

  /** Counts the rows of a block that can go to COPY unchanged. Returns 0 if it must be converted. */
  countPlainRows(block: Buffer): number {
    const { syntax, layout } = this.reading;
    const asTheyAre =
      layout.width === this.writers.length &&
      this.writers.every(
        ({ isFreeText }, column) => isFreeText && layout.fields[column] === column,
      );
    return (asTheyAre && syntax.countPlainRows?.(block, layout.width)) || 0;
  }

  /**
   * Whether a row holds no data, and is to be skipped. An empty row counts as data if PostgreSQL
   * writes real values that way: all nulls in CSV, or all empty texts in TSV.
   */
  isBlank(row: RawRow): boolean {
    if (row.fault || !row.isEmptyFrom(0)) return false;
    const { syntax, layout, conventions } = this.reading;
    const fits = row.count >= layout.fewest && row.count <= layout.width && row.count > 0;
    const mayBeValues =
      fits &&
      (syntax.emptyField === 'null' || (syntax.emptyField === 'empty text' && this.allText));
    if (!conventions.informal) return row.count <= 1 && !mayBeValues;
    if (!mayBeValues) return true;
    // A spreadsheet saves a cleared row as bare delimiters. A header suggests that this is one.
    const isCleared = layout.hasHeader && row.count > 1;
    const fate = isCleared
      ? 'are left out'
      : `are loaded as ${syntax.emptyField === 'null' ? 'nulls' : 'empty text'}`;
    conventions.note?.('empty row', `rows with no values ${fate}`);
    return isCleared;
  }

  /** Throws a `Fault` for a bad row, and leaves part of it in `out`. */
  convert(row: RawRow, out: ByteWriter): void {
    const { syntax, layout } = this.reading;
    this.column = -1;
    if (row.fault) throw row.fault;
    if (row.count < layout.fewest || row.count > layout.width) this.checkCount(row);
    const { writers } = this;
    for (let column = 0; column < writers.length; column++) {
      this.column = column;
      if (column > 0) out.byte(TAB);
      const field = layout.fields[column];
      if (field === NO_FIELD || field >= row.count) out.ascii(COPY_NULL);
      else syntax.write(row, field, writers[column], out);
    }
    out.byte(LF);
  }

  private checkCount(row: RawRow): void {
    const { fewest, width, spare, hasHeader } = this.reading.layout;
    if (row.count > width && row.count <= width + spare && row.isEmptyFrom(width)) return;
    const names = excerpt(this.writers.map(({ name }) => name).join(', '));
    const range = fewest < width ? `${fewest} to ` : '';
    const expected = hasHeader
      ? `the header has ${width}`
      : `there ${width === 1 ? 'is' : 'are'} ${range}${counted(width, 'column')} (${names})`;
    throw new Fault(`has ${counted(row.count, 'field')}, but ${expected}`);
  }

  /** Throws a `Fault` unless PostgreSQL can store the text of each field that is used. */
  checkText(row: RawRow): void {
    const { layout, conventions } = this.reading;
    for (const [column, field] of layout.fields.entries()) {
      if (field === NO_FIELD || field >= row.count || row.fault) continue;
      const bytes = row.bytes.subarray(row.starts[field], row.ends[field]);
      const fault = faultInText(bytes);
      if (!fault) continue;
      this.column = column;
      if (isUtf8(bytes) || !conventions.informal) throw fault;
      throw new Fault(fault.message, ENCODING_ADVICE);
    }
  }

  /** The last `Fault` as an error that says where it is. */
  explain(
    fault: Fault,
    row: RawRow,
    file: string | undefined,
    line: number,
    hint?: Advice,
  ): BadRowError {
    const place = { file, line, text: row.text(), hint: fault.hint ?? hint };
    if (this.column < 0) return new BadRowError({ ...place, reason: `the row ${fault.message}` });
    const column = this.writers[this.column].name;
    const value = row.field(this.reading.layout.fields[this.column]);
    const shown = value === '' ? 'an empty field' : `\`${excerpt(value)}\``;
    const reason = `column ${column}: ${shown} ${fault.message}`;
    return new BadRowError({ ...place, column, value, reason });
  }
}

export interface RowListener {
  readonly file?: string;
  /** The number of the first line. */
  readonly line?: number;
  /** Called with the line number of each good row. */
  readonly onRow?: (line: number) => void;
  /** If given, a bad row is passed to it and skipped, instead of ending the read. */
  readonly onBadRow?: (error: BadRowError) => void;
  /** The hint for a bad row whose fault has none. */
  readonly hint?: () => Advice;
}

/** Converts blocks of whole lines to COPY text. */
export async function* convertLines(
  blocks: AsyncIterable<Buffer>,
  reading: Reading,
  listener: RowListener = {},
): CopyText {
  const { file, onRow, onBadRow } = listener;
  const converter = new RowConverter(reading);
  const row = new RawRow();
  const out = new ByteWriter();
  let line = listener.line ?? 1;

  /** Returns the bytes of a last row that goes on in the next block, if there is one. */
  function convertBlock(block: Buffer, last: boolean): Buffer {
    const suspect = faultInText(block) !== undefined;
    let at = 0;
    for (; at < block.length && reading.syntax.scan(block, at, last, row); at = row.next) {
      if (row.end - row.start > LONGEST_ROW_BYTES) throw new LineTooLong(block.subarray(at));
      const length = out.length;
      try {
        if (!converter.isBlank(row)) {
          if (suspect) converter.checkText(row);
          converter.convert(row, out);
          onRow?.(line);
        }
      } catch (fault) {
        if (!(fault instanceof Fault)) throw fault;
        const error = converter.explain(fault, row, file, line, listener.hint?.());
        if (!onBadRow || fault instanceof Ambiguity) throw error;
        out.length = length;
        onBadRow(error);
      }
      line += row.lines;
    }
    return block.subarray(at);
  }

  let held: Buffer[] = [];
  let heldBytes = 0;
  let unfinishedBytes = 0;
  try {
    for await (const block of blocks) {
      const plain =
        held.length === 0 && block.length <= LONGEST_ROW_BYTES && converter.countPlainRows(block);
      if (plain && !faultInText(block)) {
        for (const end = line + plain; line < end; line++) onRow?.(line);
        yield block;
        continue;
      }
      held.push(block);
      heldBytes += block.length;
      // Rescan an unfinished row only when its size has doubled, or the time would be quadratic.
      if (heldBytes < Math.min(2 * unfinishedBytes, LONGEST_ROW_BYTES)) continue;
      const unfinished = convertBlock(held.length === 1 ? block : Buffer.concat(held), false);
      heldBytes = unfinishedBytes = unfinished.length;
      held = heldBytes > 0 ? [unfinished] : [];
      if (heldBytes > LONGEST_ROW_BYTES) throw new LineTooLong(unfinished);
      if (out.length > 0) yield out.take();
    }
    convertBlock(Buffer.concat(held), true);
    if (out.length > 0) yield out.take();
  } catch (error) {
    if (!(error instanceof LineTooLong)) throw error;
    throw error.at(
      file,
      line,
      heldBytes > 0 ? 'look for a quote or a bracket that is not closed' : undefined,
    );
  }
}
