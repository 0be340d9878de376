import { show, type Value } from '../world/value.js';
import { MATRIX_FUNCTIONS, within } from './matrices.js';
import { byName, need, type Form } from './overload.js';

type Arithmetic = (a: number, b: number) => number;

function whole(x: number): number {
  need(Number.isSafeInteger(x), 'the result must be an Integer below 2^53', x);
  // Adding zero turns -0 into 0.
  return x + 0;
}

/** There is no timestep before `@0`. */
function timestep(x: number): number | null {
  return x < 0 ? null : whole(x);
}

function divisor(x: number): number {
  need(x !== 0, 'an Integer cannot be divided by zero');
  return x;
}

function arithmetic(name: string, real: Arithmetic, integer = real): Form<Value>[] {
  return [
    [name, 'Integer, Integer -> Integer', (a: number, b: number) => whole(integer(a, b))],
    [name, 'Timestep, Integer -> Timestep', (a: number, b: number) => timestep(integer(a, b))],
    [name, 'Real, Real -> Real', real],
  ];
}

function reduction(name: string, combine: Arithmetic, ofNone: number | null): Form<Value>[] {
  const reduce = (items: readonly (number | null)[]): Value => {
    if (items.includes(null)) return null;
    return items.length > 0 ? (items as number[]).reduce((a, b) => combine(a, b)) : ofNone;
  };
  return ['Integer', 'Real'].flatMap((type): Form<Value>[] => [
    [name, `{${type}} -> ${type}`, reduce],
    [name, `${type}[] -> ${type}`, reduce],
    [name, `${type}, ${type} -> ${type}`, combine],
  ]);
}

function onlyItem(items: readonly Value[]): Value {
  need(items.length <= 1, "the set's size must be 1 at most", items.length);
  return items[0] ?? null;
}

function without(items: readonly Value[], taken: readonly Value[]): Value {
  const gone = new Set(taken);
  return items.filter((item) => !gone.has(item));
}

const size = (items: readonly Value[]): number => items.length;

const REAL_FUNCTIONS = ['abs', 'exp', 'log', 'sqrt', 'sin', 'cos', 'tan'] as const;

export const BUILTINS = byName<Value>([
  ...arithmetic('+', (a, b) => a + b),
  ...arithmetic('-', (a, b) => a - b),
  ...arithmetic('*', (a, b) => a * b),
  ...arithmetic(
    '/',
    (a, b) => a / b,
    (a, b) => Math.trunc(a / divisor(b)),
  ),
  ...arithmetic(
    '%',
    (a, b) => a % b,
    (a, b) => a % divisor(b),
  ),
  ['^', 'Real, Real -> Real', Math.pow],
  ['-', 'Integer -> Integer', (x: number) => 0 - x],
  ['-', 'Real -> Real', (x: number) => 0 - x],
  ['+', 'String, String -> String', (a: string, b: string) => a + b],
  ['<', 'Real, Real -> Boolean', (a: number, b: number) => a < b],
  ['>', 'Real, Real -> Boolean', (a: number, b: number) => a > b],
  ['<=', 'Real, Real -> Boolean', (a: number, b: number) => a <= b],
  ['>=', 'Real, Real -> Boolean', (a: number, b: number) => a >= b],
  ['@', 'Integer -> Timestep', timestep],
  ['prev', 'Timestep -> Timestep', (t: number) => timestep(t - 1)],
  ['pi', '-> Real', () => Math.PI],
  ['e', '-> Real', () => Math.E],
  ['abs', 'Integer -> Integer', Math.abs],
  ...REAL_FUNCTIONS.map((name): Form<Value> => [name, 'Real -> Real', Math[name].bind(Math)]),
  ['atan2', 'Real, Real -> Real', Math.atan2],
  ['round', 'Real -> Integer', (x: number) => whole(Math.round(x))],
  ['toInt', 'Real -> Integer', (x: number) => whole(Math.trunc(x))],
  ['toInt', 'Boolean -> Integer', Number],
  ['toReal', 'Real -> Real', Number],
  ['toReal', 'Boolean -> Real', Number],
  ['toString', 'T -> String', (x: Value) => (typeof x === 'string' ? x : show(x))],
  ['isEmptyString', 'String -> Boolean', (text: string) => text === ''],
  ...reduction('sum', (a, b) => a + b, 0),
  ...reduction('min', Math.min, null),
  ...reduction('max', Math.max, null),
  ['size', '{T} -> Integer', size],
  ['size', 'T[] -> Integer', size],
  ['iota', '{T} -> T', onlyItem],
  ['[]', 'T[], Integer -> T', (items: Value[], i: number) => items[within(i, items.length)]],
  // Set difference. It has no syntax: set evidence uses it to give each name a different object.
  ['\\', '{T}, T[] -> {T}', without],
  ...MATRIX_FUNCTIONS,
]);
