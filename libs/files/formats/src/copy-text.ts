import { isUtf8 } from 'node:buffer';
import { UserError } from '#base/diagnostics';
import type { CopyText } from '#base/sql';
import { BACKSLASH, byteTable, LF, ZERO } from './ascii.js';
import { Fault } from './bad-row.js';
import { ByteWriter } from './byte-writer.js';

export const COPY_NULL = '\\N';

const LETTER_OF_BYTE = byteTable('\bb', '\ff', '\nn', '\rr', '\tt', '\vv', '\\\\');
const BYTE_OF_LETTER = byteTable('b\b', 'f\f', 'n\n', 'r\r', 't\t', 'v\v', '\\\\');
const LETTER_X = 0x78;

/** Writes a value as a field of COPY text. */
export function escapeField(bytes: Buffer, start: number, end: number, out: ByteWriter): void {
  const target = out.reserve(2 * (end - start));
  let length = out.length;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    const letter = LETTER_OF_BYTE[byte];
    if (letter === 0) {
      target[length++] = byte;
    } else {
      target[length++] = BACKSLASH;
      target[length++] = letter;
    }
  }
  out.length = length;
}

/** PostgreSQL stores only UTF-8, and no NUL. */
export function faultInText(bytes: Buffer): Fault | undefined {
  if (!isUtf8(bytes)) return new Fault('is not valid UTF-8');
  return bytes.includes(0) ? nulFault() : undefined;
}

export function nulFault(): Fault {
  return new Fault('holds a NUL character, which PostgreSQL cannot store');
}

/**
 * Writes the value of a field of COPY text. `onNeedless` is called for a backslash before a
 * character that needs none: PostgreSQL drops it, but the writer may have meant it.
 */
export function unescapeField(
  bytes: Buffer,
  start: number,
  end: number,
  out: ByteWriter,
  onNeedless?: (escape: string) => void,
): void {
  const target = out.reserve(end - start);
  const first = out.length;
  let length = first;
  let hasByteCodes = false;
  for (let at = start; at < end;) {
    let byte = bytes[at++];
    if (byte === BACKSLASH && at < end) {
      byte = bytes[at++];
      if (BYTE_OF_LETTER[byte] !== 0) {
        byte = BYTE_OF_LETTER[byte];
      } else {
        const mayBeCode = byte === LETTER_X || (byte >= ZERO && byte < ZERO + 8);
        const ahead = mayBeCode ? bytes.toString('latin1', at - 1, Math.min(at + 2, end)) : '';
        const code = /^(?:[0-7]{1,3}|x[\da-fA-F]{1,2})/.exec(ahead)?.[0];
        if (code) {
          byte = code[0] === 'x' ? parseInt(code.slice(1), 16) : parseInt(code, 8);
          at += code.length - 1;
          hasByteCodes = true;
        } else if (byte > LF) {
          onNeedless?.(`\\${[...bytes.toString('utf8', at - 1, Math.min(at + 3, end))][0]}`);
        }
      }
    }
    target[length++] = byte;
  }
  out.length = length;
  const fault = hasByteCodes && faultInText(target.subarray(first, length));
  if (fault) throw fault;
}

/** The same COPY text in blocks of whole rows. */
export async function* wholeRows(rows: CopyText): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  for await (const chunk of rows) {
    const end = chunk.lastIndexOf(LF) + 1;
    if (end > 0) {
      const whole = chunk.subarray(0, end);
      yield held.length === 0 ? whole : Buffer.concat([...held, whole]);
      held = [];
    }
    if (end < chunk.length) held.push(chunk.subarray(end));
  }
  if (held.length > 0) yield Buffer.concat([...held, Buffer.of(LF)]);
}

const scratch = new ByteWriter();

function valueOfField(field: string): string | null {
  if (!field.includes('\\')) return field;
  if (field === COPY_NULL) return null;
  const bytes = Buffer.from(field);
  unescapeField(bytes, 0, bytes.length, scratch.clear());
  return scratch.toString();
}

/** Batches of rows, each a list of unescaped fields. */
export async function* splitRows(rows: CopyText): AsyncIterable<(string | null)[][]> {
  for await (const block of wholeRows(rows)) {
    const lines = block.toString('utf8', 0, block.length - 1).split('\n');
    yield lines.map((line) =>
      line.includes('\\') ? line.split('\t').map(valueOfField) : line.split('\t'),
    );
  }
}

function fieldOfValue(value: string | null): string {
  if (value === null) return COPY_NULL;
  return value.replace(/[\0\b\t\n\v\f\r\\]|\p{Surrogate}/gu, (character) => {
    const letter = LETTER_OF_BYTE[character.charCodeAt(0)];
    if (letter) return `\\${String.fromCharCode(letter)}`;
    const what = character === '\0' ? 'a NUL character' : 'half of a surrogate pair';
    throw new UserError(`a value holds ${what}, which PostgreSQL cannot store`);
  });
}

/** One line of COPY text, with its newline. */
export function joinRow(fields: readonly (string | null)[]): string {
  return `${fields.map(fieldOfValue).join('\t')}\n`;
}
