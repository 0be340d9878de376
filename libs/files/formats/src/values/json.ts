import {
  BACKSLASH,
  byteTable,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  CR,
  LF,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  POINT,
  QUOTE,
  skipDigits,
  SPACE,
  spells,
  TAB,
  ZERO,
} from '../ascii.js';
import { Fault } from '../bad-row.js';
import { ByteWriter } from '../byte-writer.js';
import { nulFault } from '../copy-text.js';
import { DEEPEST_JSON } from '../limits.js';
import { endsLine } from '../lines.js';

// JSON is read here and not by JSON.parse, which would round 64-bit integers and long numerics.

const BYTE_OF_LETTER = byteTable('b\b', 'f\f', 'n\n', 'r\r', 't\t', '""', '//', '\\\\');
const LETTER_OF_BYTE = byteTable('\bb', '\ff', '\nn', '\rr', '\tt', '""', '\\\\');
const LETTER_E = 0x65;
const LETTER_U = 0x75;
const LOWER_CASE = 0x20;
const WORDS = ['null', 'true', 'false'];
/** Not JSON, but Python prints them. */
const WORDS_WITH_NOT_FINITE = [...WORDS, 'NaN', 'Infinity', '-Infinity'];

export const END = -1;

const HEX_DIGIT = Int8Array.from({ length: 256 }, (_, byte) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(byte).toLowerCase()),
);

/** The four hexadecimal digits at `at`, or a negative number. */
function codeUnit(bytes: Buffer, at: number): number {
  let unit = 0;
  for (let i = 0; i < 4; i++) unit = (unit << 4) | HEX_DIGIT[bytes[at + i]];
  return unit;
}

/** Where the JSON number that starts at `start` ends; `start` if none starts there. */
export function skipJsonNumber(bytes: Buffer, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let at = skipDigits(bytes, first, end);
  if (at === first || (bytes[first] === ZERO && at > first + 1)) return start;
  if (at < end && bytes[at] === POINT) {
    const fraction = at + 1;
    at = skipDigits(bytes, fraction, end);
    if (at === fraction) return start;
  }
  if (at < end && (bytes[at] | LOWER_CASE) === LETTER_E) {
    const exponent = bytes[at + 1] === MINUS || bytes[at + 1] === PLUS ? at + 2 : at + 1;
    at = skipDigits(bytes, exponent, end);
    if (at === exponent) return start;
  }
  return at;
}

/** Walks over JSON and checks its syntax. It builds nothing: callers note `at` as it moves. */
export class JsonScanner {
  bytes: Buffer = Buffer.alloc(0);
  at = 0;
  end = 0;
  /** How many line ends it has passed. */
  lines = 0;
  private readonly words: readonly string[];

  constructor({ notFinite }: { notFinite: boolean }) {
    this.words = notFinite ? WORDS_WITH_NOT_FINITE : WORDS;
  }

  over(bytes: Buffer, start: number, end: number): this {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
    this.lines = 0;
    return this;
  }

  /** Skips white space, and gives the next byte or `END`. */
  peek(): number {
    for (; this.at < this.end; this.at++) {
      const byte = this.bytes[this.at];
      if (byte > SPACE || (byte !== SPACE && byte !== TAB && byte !== LF && byte !== CR))
        return byte;
      if (endsLine(this.bytes, this.at)) this.lines++;
    }
    return END;
  }

  /** Steps over the next byte if it is this one. */
  take(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  expect(byte: number, what: string): void {
    if (!this.take(byte)) throw this.fault(`expected ${what}`);
  }

  expectEnd(): void {
    if (this.peek() !== END) throw this.fault('expected nothing more');
  }

  /** Steps over a string, and tells whether it has escapes. */
  skipString(): boolean {
    this.expect(QUOTE, 'a name in double quotes');
    const { bytes, end } = this;
    let escaped = false;
    let at = this.at;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        this.at = at + 1;
        return escaped;
      }
      if (byte < SPACE) break;
      if (byte !== BACKSLASH) continue;
      escaped = true;
      const letter = bytes[++at];
      if (
        letter === LETTER_U ? at + 4 >= end || codeUnit(bytes, at + 1) < 0 : !BYTE_OF_LETTER[letter]
      ) {
        this.at = at - 1;
        throw this.fault('a string has an unknown escape');
      }
    }
    this.at = Math.min(at, end);
    const isClosedTooLate = at < end && bytes[at] !== LF && bytes[at] !== CR;
    throw this.fault(
      isClosedTooLate ? 'a control character needs an escape' : 'a string is not closed',
    );
  }

  skipValue(depth = 0): void {
    const byte = this.peek();
    if (byte === QUOTE) this.skipString();
    else if (byte === OPEN_BRACKET) this.skipMembers(CLOSE_BRACKET, depth + 1);
    else if (byte === OPEN_BRACE) this.skipMembers(CLOSE_BRACE, depth + 1);
    else this.skipNumberOrWord();
  }

  private skipMembers(close: number, depth: number): void {
    if (depth > DEEPEST_JSON) throw new Fault(`is nested deeper than the limit of ${DEEPEST_JSON}`);
    this.at++;
    if (this.take(close)) return;
    do {
      if (close === CLOSE_BRACE) {
        this.skipString();
        this.expect(COLON, '`:`');
      }
      this.skipValue(depth);
    } while (this.take(COMMA));
    this.expect(close, close === CLOSE_BRACE ? '`,` or `}`' : '`,` or `]`');
  }

  private skipNumberOrWord(): void {
    const { bytes, at, end } = this;
    this.at = skipJsonNumber(bytes, at, end);
    if (this.at > at) return;
    for (const word of this.words) {
      if (!spells(bytes, at, Math.min(at + word.length, end), word)) continue;
      this.at += word.length;
      return;
    }
    throw this.fault('expected a value');
  }

  fault(problem: string): Fault {
    const [ahead] = this.bytes
      .toString('utf8', this.at, Math.min(this.at + 16, this.end))
      .split(/\p{Cc}|�/u);
    return new Fault(`is not valid JSON: ${problem}${ahead && ` at \`${ahead}\``}`);
  }
}

/** Writes the text between the quotes of a JSON string whose syntax has been checked. */
export function unescapeJson(bytes: Buffer, start: number, end: number, out: ByteWriter): void {
  const target = out.reserve(end - start);
  let length = out.length;
  for (let at = start; at < end;) {
    const byte = bytes[at++];
    if (byte !== BACKSLASH) {
      target[length++] = byte;
    } else if (bytes[at] !== LETTER_U) {
      target[length++] = BYTE_OF_LETTER[bytes[at++]];
    } else {
      let character = String.fromCharCode(codeUnit(bytes, at + 1));
      at += 5;
      if (character === '\0') throw nulFault();
      if (character >= '\ud800' && character <= '\udfff') {
        const low = spells(bytes, at, at + 2, '\\u') ? codeUnit(bytes, at + 2) : 0;
        if (character >= '\udc00' || low < 0xdc00 || low > 0xdfff) {
          throw new Fault('holds half of a surrogate pair, which is not a character');
        }
        character += String.fromCharCode(low);
        at += 6;
      }
      length += target.write(character, length);
    }
  }
  out.length = length;
}

/** Writes text as a JSON string. */
export function quoteJson(bytes: Buffer, start: number, end: number, out: ByteWriter): void {
  let target = out.reserve(2 * (end - start) + 2);
  let length = out.length;
  target[length++] = QUOTE;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH) {
      target[length++] = byte;
    } else if (LETTER_OF_BYTE[byte] !== 0) {
      target[length++] = BACKSLASH;
      target[length++] = LETTER_OF_BYTE[byte];
    } else {
      out.length = length;
      out.ascii(`\\u${byte.toString(16).padStart(4, '0')}`);
      target = out.reserve(2 * (end - at));
      length = out.length;
    }
  }
  target[length++] = QUOTE;
  out.length = length;
}

const scanner = new JsonScanner({ notFinite: false });
const unescaped = new ByteWriter();

/** Throws a `Fault` unless the bytes are a value of this type. `jsonb` stores strings as text. */
export function checkJson(bytes: Buffer, start: number, end: number, kind: 'json' | 'jsonb'): void {
  scanner.over(bytes, start, end).skipValue();
  scanner.expectEnd();
  if (kind === 'jsonb') unescapeJson(bytes, start, end, unescaped.clear());
}
