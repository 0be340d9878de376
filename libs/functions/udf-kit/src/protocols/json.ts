import type { Shape } from '../columns.js';
import { memberTexts, parseJson, parseJsonDigits, printJson } from '../exact-json.js';
import type { Protocol } from './protocol.js';

/** One JSON value in each tab-separated field. */
export const tsj: Protocol = {
  split: (line) => line.split('\t'),
  parse,
  print,
  join: (fields) => fields.join('\t'),
};

/** One JSON object on each line. */
export const json: Protocol = {
  split: memberTexts,
  parse,
  print,
  join: (fields, names) =>
    `{${fields.map((field, at) => `${JSON.stringify(names[at])}:${field}`).join(',')}}`,
};

function parse(field: string, { scalar }: Shape): unknown {
  if (scalar === 'text') return JSON.parse(field);
  return scalar === 'numeric' ? parseJsonDigits(field) : parseJson(field);
}

function print(value: unknown, { scalar, element }: Shape): string {
  if (value === null || scalar === 'text') return JSON.stringify(value);
  if (element) return `[${(value as unknown[]).map((item) => print(item, element)).join(',')}]`;
  if (scalar === 'json') return printJson(value);
  if (Object.is(value, -0) && scalar === 'float') return '-0';
  const text = (value as string | number | bigint | boolean).toString();
  // JSON has no NaN or Infinity, and a decimal such as `.5` is no JSON number either.
  const isBare = typeof value !== 'string' || scalar === 'numeric';
  return isBare && BARE.test(text) ? text : JSON.stringify(text);
}

const BARE = /^(?:true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
