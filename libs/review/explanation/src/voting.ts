import type { Factor } from './factors.js';
import { categoryName } from './variables.js';

/** The voter behind a factor of the rules that `@votes` adds. */
export function voterOf({
  rule,
  parameters,
}: Factor): { origin: string; name: string } | undefined {
  return rule.votes && { origin: rule.votes.relation, name: parameters[0] };
}

/** A factor's vote, as `for it` or `against red`. `state` is the one that is being explained. */
function voteOf({ rule, parameters, atoms: [atom] }: Factor, state: number): string {
  const [, side, ...rest] = parameters;
  const { relation, states } = atom.variable;
  const { categories } = relation.variable!;
  if (categories.length === 0) return `${side} it`;
  const voted =
    rule.role === 'votes'
      ? states[atom.state].key
      : Object.fromEntries(categories.map((column, at) => [column, rest[at]]));
  const name = categoryName(relation, voted);
  return `${side} ${name === categoryName(relation, states[state].key) ? 'it' : name}`;
}

/** A reason in plain words, if it comes from `@votes`. Users never wrote those rules. */
export function wordingOf(factors: readonly Factor[], state: number): string | null {
  if (factors[0].rule.role === 'base-rate') return 'the base rate';
  const voter = voterOf(factors[0]);
  if (!voter) return null;
  const votes = [...new Set(factors.map((factor) => voteOf(factor, state)))].sort().reverse();
  return `voter ${JSON.stringify(voter.name)} votes ${votes.join(' and ')}`;
}
