import { SourceError, type Range } from '#base/diagnostics';
import { BUILTINS } from '../library/builtins.js';
import { DISTRIBUTIONS } from '../library/distributions.js';
import type { Overload } from '../library/overload.js';
import type { Term, Type } from '../model.js';
import { commonType, convert, fits, itemType } from './types.js';

const GENERIC = /\bT\b/;

/**
 * If an overload accepts these argument types: its parameter and result types, with `T` filled in.
 */
function match(
  { takes, repeats, gives }: Overload<unknown>,
  types: readonly Type[],
): { wanted: Type[]; type: Type } | undefined {
  const isCounted = repeats
    ? types.length > 0 && types.length % takes.length === 0
    : types.length === takes.length;
  if (!isCounted) return undefined;
  const patterns = types.map((_, i) => takes[i % takes.length]);
  const generic = commonType(
    patterns.flatMap((pattern, i) => {
      if (!GENERIC.test(pattern)) return [];
      return pattern === 'T' ? types[i] : (itemType(types[i]) ?? 'null');
    }),
  );
  if (!generic) return undefined;
  const fill = (pattern: Type): Type => pattern.replace(GENERIC, () => generic);
  const wanted = patterns.map(fill);
  return wanted.every((type, i) => fits(types[i], type))
    ? { wanted, type: fill(gives) }
    : undefined;
}

/** A call of the first overload of a built-in function or distribution that fits. */
export function resolveOverload(
  kind: 'builtin' | 'draw',
  name: string,
  given: readonly Term[],
  range: Range,
): Term {
  const overloads: readonly Overload<unknown>[] = (kind === 'draw' ? DISTRIBUTIONS : BUILTINS).get(
    name,
  )!;
  const types = given.map(({ type }) => type);
  for (const [overload, candidate] of overloads.entries()) {
    const found = match(candidate, types);
    if (!found) continue;
    const args = given.map((arg, i) => convert(arg, found.wanted[i], 'an argument'));
    return { kind, name, overload, args, type: found.type, range };
  }
  const forms = overloads.map(
    ({ takes, repeats }) => `(${takes.join(', ')}${repeats ? ', …' : ''})`,
  );
  throw new SourceError(`\`${name}\` does not take (${types.join(', ')})`, range, {
    hint: `it takes ${forms.join(' or ')}`,
  });
}
