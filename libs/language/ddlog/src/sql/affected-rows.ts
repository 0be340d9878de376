import {
  conditionsOf,
  constant,
  findTerms,
  flatten,
  junction,
  subterms,
  type Branch,
  type Match,
  type Source,
  type Term,
} from './query-tree.js';

const ANY_ROW = constant('TRUE', 'boolean');

/**
 * A filter for the rows of a body that a change to the atom `alias`, under EXISTS or OPTIONAL,
 * could affect. It may let through too many rows, but never too few. It follows the joins from the
 * body down to that atom, and leaves out every condition whose truth the atom itself might change.
 */
export function affectedBy({ terms, match }: Branch, alias: string): Term {
  return junction('OR', waysTo(alias, match, terms, new Set()));
}

function waysTo(
  alias: string,
  match: Match,
  head: readonly Term[],
  outer: ReadonlySet<string>,
): Term[] {
  const known = new Set([...outer, ...match.sources.map((source) => source.alias)]);
  const optional = match.optionals.filter(({ source }) => source.alias === alias);
  const ways = optional.map(({ source, on }) =>
    // A full join also keeps rows that match nothing, so any row may be affected.
    match.sources.length === 0 ? ANY_ROW : exists([source], on, known),
  );
  for (const inner of [...head, ...conditionsOf(match)].flatMap(outermostMatches)) {
    if (inner.sources.some((source) => source.alias === alias)) {
      ways.push(exists(inner.sources, inner.where, known));
    } else {
      const deeper = waysTo(alias, inner, [], known);
      ways.push(...deeper.map((way) => exists(inner.sources, inner.where, known, way)));
    }
  }
  return ways;
}

function outermostMatches(term: Term): Match[] {
  return term.kind === 'exists' ? [term.match] : subterms(term).flatMap(outermostMatches);
}

function exists(
  sources: readonly Source[],
  conditions: readonly Term[],
  outer: ReadonlySet<string>,
  ...further: Term[]
): Term {
  const isKnown = ({ alias }: { alias: string }): boolean =>
    outer.has(alias) || sources.some((source) => source.alias === alias);
  const plain = conditions
    .flatMap((condition) => flatten('AND', condition))
    .filter((term) => findTerms('exists', [term]).length === 0)
    .filter((term) => findTerms('column', [term]).every(isKnown));
  const where = [...plain, ...further];
  return { kind: 'exists', negated: false, match: { sources, optionals: [], where } };
}
