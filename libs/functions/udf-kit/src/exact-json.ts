import type { Json } from './columns.js';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
/**
 * A large integer passes through `JSON.parse` and `JSON.stringify` as a string that starts with a
 * NUL. PostgreSQL's strings cannot hold a NUL, so no real string is mistaken for one.
 */
const MARKED_INTEGER = /"\\u0000(-?\d+)"/g;

/** Like `JSON.parse`, but an integer that a `number` would round becomes a `bigint`. */
export function parseJson(text: string): Json {
  if (!/\d{16}/.test(text)) return JSON.parse(text) as Json;
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"\\u0000${token}"` : token,
  );
  return JSON.parse(marked, (_key, value: Json) =>
    typeof value === 'string' && value[0] === '\0' && /^-?\d+$/.test(value.slice(1))
      ? BigInt(value.slice(1))
      : value,
  ) as Json;
}

/** Like `JSON.parse`, but every number stays the string that it was written as. */
export function parseJsonDigits(text: string): Json {
  const quoted = text.replace(STRING_OR_NUMBER, (token) =>
    token[0] === '"' ? token : `"${token}"`,
  );
  return JSON.parse(quoted) as Json;
}

/** Like `JSON.stringify`, but a `bigint` is written as a number. */
export function printJson(value: unknown): string {
  try {
    return JSON.stringify(value) ?? 'null';
  } catch {
    const mark = (_key: string, each: unknown): unknown =>
      typeof each === 'bigint' ? `\0${each}` : each;
    return JSON.stringify(value, mark).replace(MARKED_INTEGER, '$1');
  }
}

/** The text of each value of a JSON object, in order. */
export function memberTexts(object: string): string[] {
  if (!/^\s*\{.*\}\s*$/s.test(object)) throw new SyntaxError('it is not a JSON object');
  const texts: string[] = [];
  let [depth, start] = [0, 0];
  // Escapes are replaced first, because a regular expression that matches millions of them within
  // one string overflows the stack.
  const unescaped = object.replace(/\\./g, '__');
  for (const { 0: token, index } of unescaped.matchAll(/"[^"]*"|[{}[\]:,]/g)) {
    if (depth === 1 && token === ':') start = index + 1;
    if (depth === 1 && start > 0 && (token === ',' || token === '}')) {
      texts.push(object.slice(start, index));
    }
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') depth--;
  }
  return texts;
}
