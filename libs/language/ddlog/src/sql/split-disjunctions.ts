import { VOLATILE } from '../sql-functions.js';
import {
  conditionsOf,
  findTerms,
  flatten,
  junction,
  sourcesOf,
  type Match,
  type Term,
} from './query-tree.js';

/**
 * A bound on the splitting, since each part reads its tables again and repeats the alternatives
 * before it.
 */
const MOST_PARTS = 16;

/**
 * PostgreSQL joins on `a = x OR b = x` by trying every pair of rows. Where such a condition is all
 * that links two atoms, this gives one match for each alternative, and each can use a hash join.
 *
 * With `disjoint`, a part leaves out the rows of the parts before it, so that together they are
 * the same bag of rows as the whole. `EXISTS` can do without that.
 */
export function splitDisjunctions(match: Match, disjoint: boolean, most = MOST_PARTS): Match[] {
  const candidates = match.where.filter((term) => term.kind === 'infix' && term.operator === 'OR');
  if (candidates.length === 0 || !canRepeat(match)) return [match];
  const linksGroups = groupLinker(match);
  const split = candidates.find((candidate) => {
    const alternatives = flatten('OR', candidate);
    const joins = alternatives.every((each) => flatten('AND', each).some(linksGroups));
    return joins && alternatives.length <= most;
  });
  if (!split) return [match];

  const others = match.where.filter((term) => term !== split);
  return flatten('OR', split).flatMap((alternative, index, alternatives) => {
    const where = others.concat(flatten('AND', alternative));
    if (disjoint && index > 0) {
      const operand = junction('OR', alternatives.slice(0, index));
      where.push({ kind: 'postfix', operator: 'IS NOT TRUE', operand, type: 'boolean' });
    }
    const share = Math.floor(most / alternatives.length);
    return splitDisjunctions({ ...match, where }, disjoint, share);
  });
}

/** Subqueries are copied into each part, so nested ones would multiply at every level. */
function canRepeat(match: Match): boolean {
  const conditions = conditionsOf(match);
  const isNested = (inner: Match): boolean => findTerms('exists', conditionsOf(inner)).length > 0;
  return (
    !findTerms('call', conditions).some(({ name }) => VOLATILE.has(name)) &&
    !findTerms('exists', conditions).some((each) => isNested(each.match))
  );
}

/** Groups the atoms that equalities join already, and tells whether a term would join two groups. */
function groupLinker(match: Match): (term: Term) => boolean {
  const groups = new Map(sourcesOf(match).map(({ alias }) => [alias, alias]));
  const OUTER = '';
  const sides = (term: Term): string[] | undefined => {
    if (term.kind !== 'infix' || term.operator !== '=') return undefined;
    const [left, right] = term.operands.map((operand) => {
      const found = findTerms('column', [operand]).map(({ alias }) => groups.get(alias) ?? OUTER);
      return [...new Set(found)];
    });
    const links = left.length === 1 && right.length === 1 && left[0] !== right[0];
    return links ? [left[0], right[0]].sort() : undefined;
  };
  for (const term of conditionsOf(match)) {
    const [kept, merged] = sides(term) ?? [];
    if (!merged) continue;
    for (const [alias, group] of groups) if (group === merged) groups.set(alias, kept);
  }
  return (term) => sides(term) !== undefined;
}
