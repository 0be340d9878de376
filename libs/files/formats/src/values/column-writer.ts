import { OPEN_BRACE, OPEN_BRACKET, QUOTE, spells } from '../ascii.js';
import { Fault } from '../bad-row.js';
import { ByteWriter } from '../byte-writer.js';
import { COPY_NULL, escapeField } from '../copy-text.js';
import { ArrayBuilder } from './arrays.js';
import { FORMAL, type Check, type Conventions } from './check.js';
import { isJson, parseColumnType, takesAnyText, type ColumnType } from './column-type.js';
import { JsonScanner, unescapeJson } from './json.js';
import { scalarCheck } from './scalars.js';
import { listFromJson } from './text-lists.js';
import type { Column } from '#base/sql';

/** What people, R, Python, MySQL and spreadsheets write for a missing value. */
const MISSING = /^(?:|null|none|nil|na|n\/a|#n\/a|<na>|nat|\\n)$/i;
const LONGEST_MISSING = 16;

const scanner = new JsonScanner({ notFinite: true });
const scratch = new ByteWriter();

/** Checks the values of one column and writes them as COPY text. A bad one throws a `Fault`. */
export class ColumnWriter {
  readonly name: string;
  /** Whether its values need no check. */
  readonly isFreeText: boolean;
  private readonly type: ColumnType;
  /** Checks a value given as text, which may have the source's decimal commas and grouped digits. */
  private readonly spelled: Check;
  /** Checks JSON's numbers and the elements of arrays, which always have a decimal point. */
  private readonly formal: Check;
  private readonly array?: ArrayBuilder;
  private readonly isJson: boolean;
  private readonly isTextList: boolean;

  constructor(
    column: Column,
    private readonly conventions: Conventions,
  ) {
    this.name = column.name;
    this.type = parseColumnType(column.type);
    this.isFreeText = /^text$/i.test(column.type);
    this.isTextList = /^text\[\]$/i.test(column.type);
    this.spelled = scalarCheck(this.type, conventions);
    this.formal = scalarCheck(this.type, {
      ...conventions,
      informal: false,
      decimal: FORMAL.decimal,
    });
    this.array = this.type.dimensions > 0 ? new ArrayBuilder(this.type, this.formal) : undefined;
    this.isJson = !this.array && isJson(this.type.kind);
  }

  /** Writes a value given as its text. */
  text(bytes: Buffer, start: number, end: number, out: ByteWriter): void {
    if (!this.array && this.spelled.isPlain(bytes, start, end)) escapeField(bytes, start, end, out);
    else if (this.standsForNull(bytes, start, end)) out.ascii(COPY_NULL);
    else this.write(this.spelled, bytes, start, end, out);
  }

  /** Writes a value given as JSON, with no space around it. */
  json(bytes: Buffer, start: number, end: number, out: ByteWriter): void {
    const first = bytes[start];
    if (first === QUOTE && !this.isJson) {
      const escaped = scanner.over(bytes, start, end).skipString();
      scanner.expectEnd();
      if (!escaped) return this.text(bytes, start + 1, end - 1, out);
      unescapeJson(bytes, start + 1, end - 1, scratch.clear());
      return this.text(scratch.bytes, 0, scratch.length, out);
    }
    if (first === OPEN_BRACKET && this.isTextList && listFromJson(bytes, start, end, out)) return;
    if (spells(bytes, start, end, 'null')) return out.ascii(COPY_NULL);
    if (this.array ? first !== OPEN_BRACKET : !this.isJson) {
      scanner.over(bytes, start, end).skipValue();
      scanner.expectEnd();
      if (this.array && first === OPEN_BRACE) throw new Fault('is an object, not an array');
    }
    if (!this.array && this.formal.isPlain(bytes, start, end)) escapeField(bytes, start, end, out);
    else this.write(this.formal, bytes, start, end, out);
  }

  private write(check: Check, bytes: Buffer, start: number, end: number, out: ByteWriter): void {
    if (this.array) {
      const literal = this.array.build(bytes, start, end);
      return escapeField(literal.bytes, 0, literal.length, out);
    }
    const respelled = check.respell(bytes.toString('utf8', start, end));
    scratch.clear().text(respelled);
    escapeField(scratch.bytes, 0, scratch.length, out);
  }

  private standsForNull(bytes: Buffer, start: number, end: number): boolean {
    if (!this.conventions.informal || end - start > LONGEST_MISSING) return false;
    if (takesAnyText(this.type) || (bytes[start] === OPEN_BRACE && end > start)) return false;
    const text = bytes.toString('utf8', start, end).trim();
    if (!MISSING.test(text)) return false;
    if (text)
      this.conventions.note?.(`null ${text}`, `\`${text}\` is read as null, except in text`);
    return true;
  }
}
