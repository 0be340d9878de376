// Fast paths for lists of tokens, which are most of the bytes that UDFs read and print. Each converts
// a simple list and returns true. For any other it writes nothing and returns false, and the caller
// falls back to arrays.ts.
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from '../ascii.js';
import type { ByteWriter } from '../byte-writer.js';
import { isNullWord, NEEDS_QUOTES } from './arrays.js';

/** Writes `["a","b c"]` as the COPY text `{a,"b c"}`. Its only escapes may be `\"` and `\\`. */
export function listFromJson(bytes: Buffer, start: number, end: number, out: ByteWriter): boolean {
  const target = out.reserve(2 * (end - start));
  let length = out.length;
  target[length++] = OPEN_BRACE;
  for (let at = start + 1; at < end && bytes[at] === QUOTE;) {
    const first = ++at;
    let special = 0;
    for (; at < end && bytes[at] !== QUOTE; at++) {
      const byte = bytes[at];
      if (byte < SPACE) return false;
      if (byte === BACKSLASH && bytes[++at] !== QUOTE && bytes[at] !== BACKSLASH) return false;
      special |= NEEDS_QUOTES[byte];
    }
    if (at + 1 >= end) return false;
    const quoted = special !== 0 || at === first || isNullWord(bytes, first, at);
    if (quoted) target[length++] = QUOTE;
    for (let i = first; i < at; i++) {
      if (bytes[i] === BACKSLASH) target[length++] = BACKSLASH;
      target[length++] = bytes[i];
    }
    if (quoted) target[length++] = QUOTE;
    const next = bytes[at + 1];
    at += 2;
    if (next === CLOSE_BRACKET && at === end) {
      target[length++] = CLOSE_BRACE;
      out.length = length;
      return true;
    }
    if (next !== COMMA) return false;
    target[length++] = COMMA;
    if (bytes[at] === SPACE) at++;
  }
  return false;
}

/** Writes `{a,"b c"}`, as PostgreSQL prints it, as `["a","b c"]`. It must have no null or control character. */
export function listToJson(bytes: Buffer, start: number, end: number, out: ByteWriter): boolean {
  if (bytes[start] !== OPEN_BRACE) return false;
  const target = out.reserve(2 * (end - start) + 2);
  let length = out.length;
  target[length++] = OPEN_BRACKET;
  for (let at = start + 1; at < end;) {
    const first = at;
    target[length++] = QUOTE;
    if (bytes[at] === QUOTE) {
      for (at++; at < end && bytes[at] !== QUOTE; at++) {
        if (bytes[at] === BACKSLASH) {
          target[length++] = bytes[at++];
          if (bytes[at] !== QUOTE && bytes[at] !== BACKSLASH) return false;
        } else if (bytes[at] < SPACE) return false;
        target[length++] = bytes[at];
      }
      at++;
    } else {
      for (; at < end && bytes[at] > SPACE && NEEDS_QUOTES[bytes[at]] === 0; at++)
        target[length++] = bytes[at];
      if (at === first || isNullWord(bytes, first, at)) return false;
    }
    target[length++] = QUOTE;
    const next = bytes[at++];
    if (next === CLOSE_BRACE && at === end) {
      target[length++] = CLOSE_BRACKET;
      out.length = length;
      return true;
    }
    if (next !== COMMA) return false;
    target[length++] = COMMA;
  }
  return false;
}
