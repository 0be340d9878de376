import { createHash } from 'node:crypto';
import { UserError } from '#base/diagnostics';

/** A constant is its text. Arithmetic gives numbers, and a comparison a Boolean. */
export type Value = string | number | boolean;

export interface Builtin {
  readonly isTest: boolean;
  apply(...values: Value[]): Value;
}

const NUMERAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function isNumeric(value: Value): boolean {
  return typeof value === 'number' || NUMERAL.test(String(value));
}

export function toNumber(value: Value): number {
  if (isNumeric(value)) return Number(value);
  throw new UserError(`${JSON.stringify(value)} is not a number`);
}

/**
 * Compares numerals by value and the rest as text. Two different texts are never equal, so long ids
 * that round to one number stay distinct.
 */
function compare(a: Value, b: Value): number {
  if (isNumeric(a) && isNumeric(b)) {
    const difference = Number(a) - Number(b);
    if (difference || typeof a === 'number' || typeof b === 'number') return difference;
  }
  return String(a) < String(b) ? -1 : Number(String(a) > String(b));
}

function equal(a: Value, b: Value): boolean {
  return typeof a === typeof b ? a === b : compare(a, b) === 0;
}

function factorial(n: number): number {
  let product = 1;
  for (let factor = 2; factor <= n && product < Infinity; factor++) product *= factor;
  return product;
}

const COMPARISONS: Record<string, (a: Value, b: Value) => boolean> = {
  '=': equal,
  '!= <>': (a, b) => !equal(a, b),
  '< lessThan': (a, b) => compare(a, b) < 0,
  '<= lessThanEq': (a, b) => compare(a, b) <= 0,
  '> greaterThan': (a, b) => compare(a, b) > 0,
  '>= greaterThanEq': (a, b) => compare(a, b) >= 0,
  contains: (a, b) => String(a).includes(String(b)),
  startsWith: (a, b) => String(a).startsWith(String(b)),
  endsWith: (a, b) => String(a).endsWith(String(b)),
  substr: (a, b) => String(b).includes(String(a)),
};

const ARITHMETIC: Record<string, (...numbers: number[]) => number> = {
  '+ plus add': (a, b) => a + b,
  '- minus subtract': (a, b) => a - b,
  '* times multiply': (a, b) => a * b,
  '/ divide': (a, b) => a / b,
  dividedBy: (a, b) => Math.trunc(a / b),
  '% mod': (a, b) => a % b,
  '& bitand': (a, b) => a & b,
  '| bitor': (a, b) => a | b,
  bitxor: (a, b) => a ^ b,
  '~ bitneg': (a) => ~a,
  '<< bitShiftLeft': (a, b) => a << b,
  '>> bitShiftRight': (a, b) => a >> b,
  '-': (a) => -a,
  succ: (a) => a + 1,
  'ceil ceiling': Math.ceil,
  round: (a) => Math.sign(a) * Math.round(Math.abs(a)),
  ln: Math.log,
  lg: Math.log10,
  log: (base, a) => Math.log(a) / Math.log(base),
  factorial,
  sign: Math.sign,
  abs: Math.abs,
  exp: Math.exp,
  floor: Math.floor,
  trunc: Math.trunc,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  sqrt: Math.sqrt,
  pow: Math.pow,
};

/** Positions count from 1, as in the SQL that Tuffy turns these into. */
const TEXT: Record<string, (...texts: string[]) => Value> = {
  'len strlen length': (a) => [...a].length,
  upper: (a) => a.toUpperCase(),
  lower: (a) => a.toLowerCase(),
  trim: (a) => a.trim(),
  initcap: (a) => a.toLowerCase().replace(/(?<![\p{L}\p{N}])\p{L}/gu, (c) => c.toUpperCase()),
  md5: (a) => createHash('md5').update(a).digest('hex'),
  concat: (a, b) => a + b,
  strpos: (a, b) => (a.includes(b) ? [...a.slice(0, a.indexOf(b))].length + 1 : 0),
  repeat: (a, times) => a.repeat(Math.max(0, toNumber(times))),
  substr: (a, from, count) => {
    const first = toNumber(from) - 1;
    return [...a].slice(Math.max(0, first), Math.max(0, first + toNumber(count))).join('');
  },
  replace: (a, from, to) => (from ? a.split(from).join(to) : a),
  split_part: (a, separator, n) => a.split(separator)[toNumber(n) - 1] ?? '',
};

function entries<Argument>(
  table: Record<string, (...values: Argument[]) => Value>,
  convert: (value: Value) => Argument,
  isTest = false,
): [string, Builtin][] {
  return Object.entries(table).flatMap(([names, body]) => {
    const builtin = { isTest, apply: (...values: Value[]) => body(...values.map(convert)) };
    return names.split(' ').map((name): [string, Builtin] => [`${name}/${body.length}`, builtin]);
  });
}

/** By name and number of arguments, as in `abs/1`. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  ...entries(COMPARISONS, (value) => value, true),
  ...entries(ARITHMETIC, toNumber),
  ...entries(TEXT, String),
]);
