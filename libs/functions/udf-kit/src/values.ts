import { inspect } from 'node:util';
import type { Scalar, Shape } from './columns.js';

const NOUNS: Readonly<Record<Scalar, string>> = {
  text: 'text',
  int: 'an integer',
  bigint: 'an integer',
  float: 'a number',
  numeric: 'a decimal',
  boolean: 'a boolean',
  json: 'JSON',
  date: 'a date',
  timestamp: 'a timestamp',
};

const NON_FINITE = /^(?:NaN|-?Infinity)$/;
const DECIMAL = /^(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|NaN|-?Infinity)$/;

/** Each converts a value to its canonical form, or returns undefined if it has the wrong type. */
const CONVERSIONS: Readonly<Record<Scalar, (value: unknown) => unknown>> = {
  text: (value) => (typeof value === 'string' ? value : undefined),
  int: (value) => (Number.isSafeInteger(value) ? value : undefined),
  bigint(value) {
    if (typeof value === 'bigint') return value;
    return Number.isSafeInteger(value) ? BigInt(value as number) : undefined;
  },
  float(value) {
    if (typeof value === 'number') return value;
    const spelled = typeof value === 'string' && NON_FINITE.test(value);
    return spelled || typeof value === 'bigint' ? Number(value) : undefined;
  },
  numeric(value) {
    if (typeof value === 'number' || typeof value === 'bigint') return String(value);
    return typeof value === 'string' && DECIMAL.test(value) ? value : undefined;
  },
  boolean: (value) => (typeof value === 'boolean' ? value : undefined),
  json: (value) => value,
  date: (value) => (typeof value === 'string' ? value : isoOf(value)?.split('T')[0]),
  timestamp: (value) => (typeof value === 'string' ? value : isoOf(value)),
};

/**
 * Checks a value against a column's type, and returns its canonical form. Throws if it does not
 * fit.
 */
export function conform(value: unknown, shape: Shape): unknown {
  const { element, nullable, scalar } = shape;
  let result: unknown;
  if (value === null || value === undefined) result = nullable ? null : undefined;
  else if (element === undefined) result = CONVERSIONS[scalar](value);
  else if (Array.isArray(value)) {
    // Not `map`, which skips the holes of a sparse array.
    const items = new Array<unknown>(value.length);
    for (let at = 0; at < value.length; at++) items[at] = conform(value[at], element);
    result = items;
  }
  if (result !== undefined) return result;
  const expected = element ? 'an array' : NOUNS[scalar];
  throw new TypeError(`${show(value)} is not ${expected}${advice(value, shape)}`);
}

/** A value as a message shows it. */
export function show(value: unknown): string {
  return inspect(value, { maxStringLength: 80, maxArrayLength: 8, breakLength: Infinity });
}

function isoOf(value: unknown): string | undefined {
  return value instanceof Date && !Number.isNaN(value.getTime()) ? value.toISOString() : undefined;
}

function advice(value: unknown, { scalar, element }: Shape): string {
  if (value === null) return '; a ? after the type allows null';
  if (element || (typeof value !== 'bigint' && !Number.isInteger(value))) return '';
  if (scalar === 'int') return " that a number can hold; declare it 'bigint'";
  return scalar === 'bigint' ? ' that a number holds exactly; use a bigint' : '';
}
