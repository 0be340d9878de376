import { SourceError } from '#base/diagnostics';
import { BUILTINS } from '../library/builtins.js';
import type { Term, Type } from '../model.js';

export const BUILT_IN_TYPES = ['Boolean', 'Integer', 'Real', 'String', 'Timestep', 'RealMatrix'];

export function isSet(type: Type): boolean {
  return type.endsWith('}');
}

/** The type of the items of an array or a set. */
export function itemType(type: Type): Type | undefined {
  if (type.endsWith('[]')) return type.slice(0, -2);
  return isSet(type) ? type.slice(1, -1) : undefined;
}

/** The types of a mixed list's items. They do not nest. */
function mixedTypes(type: Type): Type[] | undefined {
  return type.endsWith(')') ? type.slice(1, -1).split(', ') : undefined;
}

/** Whether a value of `type` can be used as a `wanted` with no conversion. */
function isA(type: Type, wanted: Type): boolean {
  if (type === wanted || type === 'null') return true;
  if (wanted === 'Real') return type === 'Integer' || type === 'Timestep';
  const [item, parts, wantedItem] = [itemType(type), mixedTypes(type), itemType(wanted)];
  if (item && wantedItem) return isSet(type) === isSet(wanted) && isA(item, wantedItem);
  const wantedParts = mixedTypes(wanted);
  if (!wantedParts || isSet(type)) return false;
  if (parts && parts.length !== wantedParts.length) return false;
  return wantedParts.every((part, i) => isA(parts?.[i] ?? item ?? '', part));
}

/**
 * Like `isA`, but an array of numbers also converts to a row vector, and nested arrays to a matrix.
 */
export function fits(type: Type, wanted: Type): boolean {
  if (isA(type, wanted)) return true;
  return wanted === 'RealMatrix' && (isA(type, 'Real[]') || isA(type, 'Real[][]'));
}

export function commonType(types: readonly Type[]): Type | undefined {
  const distinct = [...new Set(types)];
  return [...distinct, 'null'].find((wanted) => distinct.every((type) => fits(type, wanted)));
}

export function convert(term: Term, wanted: Type, what: string): Term {
  const { type, range } = term;
  if (isA(type, wanted)) return term;
  if (fits(type, wanted)) {
    const overload = BUILTINS.get('toMatrix')!.findIndex(({ takes }) => isA(type, takes[0]));
    return { kind: 'builtin', name: 'toMatrix', overload, type: wanted, range, args: [term] };
  }
  const hint = CONVERSIONS.get(`${type} ${wanted}`);
  throw new SourceError(`${what} must be ${wanted}, but this is ${type}`, range, { hint });
}

const CONVERSIONS = new Map([
  ['Real Integer', 'convert it with `round` or `toInt`'],
  ['Integer Timestep', 'a timestep is written as in `@0`'],
  ['RealMatrix Real', 'take an element with `m[0]`, or use `toReal`'],
  ['Integer Boolean', 'compare it, as in `x == 1`'],
]);
