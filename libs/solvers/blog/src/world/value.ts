import { Matrix } from 'ml-matrix';
import type { Variable } from './variable.js';

/** Integers, reals and timesteps are numbers; arrays, sets and mixed lists are arrays. */
export type Value = number | boolean | string | null | Entity | Matrix | readonly Value[];

/** A function's arguments, followed by the local variables that its body binds. */
export type Frame = Value[];

export type Closure<Result = Value> = (frame: Frame) => Result;

/**
 * An object of a declared type. A generated object has a `source`, the number variable that made
 * it, and an `index` among that variable's objects. A sampler may change the index: see
 * `samplers/relabel.ts`.
 */
export class Entity {
  constructor(
    /** Unique within its type, and small. */
    readonly serial: number,
    readonly name: string,
    readonly source?: Variable,
    public index = 0,
  ) {}
}

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

/** A `Map` key for a value. Equal values of one type get the same key. */
export function keyOf(value: Value): unknown {
  return typeof value !== 'object' || !value || value instanceof Entity ? value : spell(value);
}

function spell(value: Value): string {
  if (value instanceof Entity) return `#${value.serial}`;
  return isList(value) ? `[${value.map(spell).join()}]` : JSON.stringify(value);
}

export function same(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || a instanceof Entity) return false;
  if (isList(a)) return isList(b) && a.length === b.length && a.every((x, i) => same(x, b[i]));
  if (!a || !(b instanceof Matrix)) return false;
  return a.rows === b.rows && same(a.to1DArray(), b.to1DArray());
}

export function sameSet(a: readonly Value[] | null, b: readonly Value[] | null): boolean {
  if (!a || !b) return a === b;
  return a.length === b.length && a.map(spell).sort().join() === b.map(spell).sort().join();
}

/** `Ball#2` is the second ball, and `Blip(Aircraft#1)#2` the second blip of the first aircraft. */
function nameOf({ name, source, index }: Entity): string {
  return source ? `${name}${source.argumentText}#${index + 1}` : name;
}

/** A value as a model would write it. */
export function show(value: Value, type = ''): string {
  if (value instanceof Entity) return nameOf(value);
  if (value instanceof Matrix) {
    const rows = value.to2DArray().map((row) => row.join(', '));
    return `[${rows.join('; ')}]`;
  }
  if (isList(value)) {
    const items = value.map((item) => show(item, type.replace(/^\{(.*)\}$|^(.*)\[\]$/, '$1$2')));
    return type.endsWith('}') ? `{${items.sort().join(', ')}}` : `[${items.join(', ')}]`;
  }
  if (typeof value === 'string') return JSON.stringify(value);
  return type === 'Timestep' && value !== null ? `@${value}` : String(value);
}
