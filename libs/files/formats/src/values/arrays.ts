import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  isSpace,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  spells,
} from '../ascii.js';
import { excerpt, Fault } from '../bad-row.js';
import { ByteWriter } from '../byte-writer.js';
import { MOST_ARRAY_DIMENSIONS } from '../limits.js';
import type { Check } from './check.js';
import { isJson, type ColumnType } from './column-type.js';
import { JsonScanner, unescapeJson } from './json.js';

/** Receives the parts of an array in order. An element's bytes are valid only during the call. */
export interface ArraySink {
  open(): void;
  close(): void;
  comma(): void;
  element(bytes: Buffer, start: number, end: number): void;
  null(): void;
}

const unescaped = new ByteWriter();

function malformed(problem: string): Fault {
  return new Fault(`is not an array: ${problem}`, 'write an array as {a,b} or as ["a","b"]');
}

export function isNullWord(bytes: Buffer, start: number, end: number): boolean {
  if (end - start !== 4) return false;
  for (let i = 0; i < 4; i++) if ((bytes[start + i] | 0x20) !== 'null'.charCodeAt(i)) return false;
  return true;
}

function skipSpaces(bytes: Buffer, at: number, end: number): number {
  while (at < end && isSpace(bytes[at])) at++;
  return at;
}

/** Sends the element at `start` to the sink, and returns the offset after it. */
function walkElement(bytes: Buffer, start: number, end: number, sink: ArraySink): number {
  const quoted = bytes[start] === QUOTE;
  const first = quoted ? start + 1 : start;
  let escaped = false;
  let last = first;
  let at = first;
  for (; at < end; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) break;
    if (!quoted && (byte === COMMA || byte === CLOSE_BRACE || byte === OPEN_BRACE)) break;
    if (byte === BACKSLASH) {
      escaped = true;
      at++;
    }
    if (quoted || !isSpace(byte)) last = at + 1;
  }
  if (at >= end) throw malformed(quoted ? 'a quote is not closed' : 'a `}` is missing');
  if (escaped) {
    unescaped.clear();
    for (let i = first; i < last; i++) unescaped.byte(bytes[bytes[i] === BACKSLASH ? ++i : i]);
    sink.element(unescaped.bytes, 0, unescaped.length);
  } else if (!quoted && last === first) {
    throw malformed('an element is missing');
  } else if (!quoted && isNullWord(bytes, first, last)) {
    sink.null();
  } else {
    sink.element(bytes, first, last);
  }
  return quoted ? at + 1 : at;
}

function walkBraces(bytes: Buffer, start: number, end: number, sink: ArraySink): number {
  sink.open();
  let at = skipSpaces(bytes, start + 1, end);
  if (at < end && bytes[at] !== CLOSE_BRACE) {
    for (;;) {
      const walk = at < end && bytes[at] === OPEN_BRACE ? walkBraces : walkElement;
      at = skipSpaces(bytes, walk(bytes, at, end, sink), end);
      if (at === end || bytes[at] !== COMMA) break;
      sink.comma();
      at = skipSpaces(bytes, at + 1, end);
    }
  }
  if (at === end || bytes[at] !== CLOSE_BRACE) throw malformed('expected `,` or `}`');
  sink.close();
  return at + 1;
}

/** Walks an array as PostgreSQL writes it: `{a,"b c",NULL}`. */
export function walkArrayLiteral(bytes: Buffer, start: number, end: number, sink: ArraySink): void {
  const at = skipSpaces(bytes, start, end);
  if (at === end || bytes[at] !== OPEN_BRACE) throw malformed('it does not start with `{`');
  if (skipSpaces(bytes, walkBraces(bytes, at, end, sink), end) < end) {
    throw malformed('something follows its last `}`');
  }
}

/** Where the braces start in an array that states its bounds: `[0:1]={a,b}`. Else `start`. */
export function skipBounds(bytes: Buffer, start: number, end: number): number {
  if (bytes[start] !== OPEN_BRACKET) return start;
  const ahead = bytes.toString('latin1', start, Math.min(end, start + 200));
  return start + (/^(?:\[[-+:\d]+\]\s*)+=/.exec(ahead)?.[0].length ?? 0);
}

const scanner = new JsonScanner({ notFinite: true });

/** `levels` is how many more brackets open a dimension; further ones belong to a JSON element. */
function walkJsonValue(sink: ArraySink, json: boolean, levels: number): void {
  const byte = scanner.peek();
  const { bytes, at: start } = scanner;
  if (byte === OPEN_BRACKET && levels > 0) {
    scanner.at++;
    sink.open();
    if (scanner.peek() !== CLOSE_BRACKET) {
      walkJsonValue(sink, json, levels - 1);
      while (scanner.take(COMMA)) {
        sink.comma();
        walkJsonValue(sink, json, levels - 1);
      }
    }
    scanner.expect(CLOSE_BRACKET, '`,` or `]`');
    sink.close();
  } else if (byte !== QUOTE || json) {
    scanner.skipValue();
    if (spells(bytes, start, scanner.at, 'null')) sink.null();
    else sink.element(bytes, start, scanner.at);
  } else if (scanner.skipString()) {
    unescapeJson(bytes, start + 1, scanner.at - 1, unescaped.clear());
    sink.element(unescaped.bytes, 0, unescaped.length);
  } else {
    sink.element(bytes, start + 1, scanner.at - 1);
  }
}

export const NEEDS_QUOTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(isSpace(byte) || '{},"\\'.includes(String.fromCharCode(byte))),
);

/** Checks an array written as `{a,b}` or as JSON, and writes it as PostgreSQL would. */
export class ArrayBuilder implements ArraySink {
  private readonly literal = new ByteWriter();
  private depth = 0;
  /** The depth of the elements, or 0 before the first. */
  private dimensions = 0;
  /** By depth: the members of the open list, and of every list closed so far (-1 before any). */
  private readonly counts = new Int32Array(MOST_ARRAY_DIMENSIONS + 1);
  private readonly lengths = new Int32Array(MOST_ARRAY_DIMENSIONS + 1);
  private deepest = 0;

  constructor(
    private readonly type: ColumnType,
    private readonly check: Check,
  ) {}

  /** The next call overwrites the result. */
  build(bytes: Buffer, start: number, end: number): ByteWriter {
    this.depth = this.dimensions = this.deepest = 0;
    const first = skipSpaces(bytes, start, end);
    const braces = skipBounds(bytes, first, end);
    this.literal.clear().copy(bytes, first, braces);
    if (braces === first && first < end && bytes[first] === OPEN_BRACKET) {
      const json = isJson(this.type.kind);
      scanner.over(bytes, first, end);
      walkJsonValue(this, json, json ? this.type.dimensions : MOST_ARRAY_DIMENSIONS + 1);
      scanner.expectEnd();
    } else {
      walkArrayLiteral(bytes, braces, end, this);
    }
    if (this.dimensions === 0) this.literal.clear().ascii('{}');
    else if (this.dimensions !== this.deepest) throw this.ragged();
    return this.literal;
  }

  open(): void {
    if (this.depth === MOST_ARRAY_DIMENSIONS) {
      throw new Fault(`has more than ${MOST_ARRAY_DIMENSIONS} dimensions, PostgreSQL's limit`);
    }
    this.counts[this.depth++]++;
    this.counts[this.depth] = 0;
    if (this.depth > this.deepest) this.lengths[++this.deepest] = -1;
    this.literal.byte(OPEN_BRACE);
  }

  close(): void {
    const { depth, counts, lengths } = this;
    if (lengths[depth] >= 0 && lengths[depth] !== counts[depth]) throw this.ragged();
    lengths[depth] = counts[depth];
    this.depth--;
    this.literal.byte(CLOSE_BRACE);
  }

  comma(): void {
    this.literal.byte(COMMA);
  }

  null(): void {
    this.count();
    this.literal.ascii('NULL');
  }

  element(bytes: Buffer, start: number, end: number): void {
    this.count();
    if (this.check.isPlain(bytes, start, end)) return this.write(bytes, start, end);
    const respelled = Buffer.from(this.respell(bytes.toString('utf8', start, end)));
    this.write(respelled, 0, respelled.length);
  }

  private respell(text: string): string {
    try {
      return this.check.respell(text);
    } catch (error) {
      if (error instanceof Fault) {
        error.message = `has an element, \`${excerpt(text)}\`, that ${error.message}`;
      }
      throw error;
    }
  }

  private write(bytes: Buffer, start: number, end: number): void {
    let special = 0;
    for (let at = start; at < end; at++) special |= NEEDS_QUOTES[bytes[at]];
    const { literal } = this;
    if (!special && end > start && !isNullWord(bytes, start, end)) {
      return literal.copy(bytes, start, end);
    }
    literal.byte(QUOTE);
    for (let at = start; at < end; at++) {
      if (bytes[at] === QUOTE || bytes[at] === BACKSLASH) literal.byte(BACKSLASH);
      literal.byte(bytes[at]);
    }
    literal.byte(QUOTE);
  }

  private count(): void {
    this.counts[this.depth]++;
    this.dimensions ||= this.depth;
    if (this.dimensions !== this.depth) throw this.ragged();
  }

  private ragged(): Fault {
    return new Fault(
      'is not rectangular, as every PostgreSQL array must be',
      'declare the column as json to keep lists of different lengths',
    );
  }
}
