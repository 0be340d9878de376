import { familyOf, normalType } from './column-types.js';
import type { Relation, RelationColumn, VoteColumns } from './program.js';

// Apps written for DeepDive have several names for these columns. The first that fits is taken.
const VOTE_NAMES = ['vote', 'label', 'is_true', 'is_correct'];
const VOTER_NAMES = ['rule', 'voter', 'rule_id', 'rule_name', 'source'];

/** For each column of `variable`, the column of `origin` that should hold it. */
export function factColumns(origin: Relation, variable: Relation): VoteColumns['fact'] {
  const reference = origin.references.find(({ relation }) => relation === variable.name);
  return variable.columns.map(({ name }) => ({
    from: reference?.columns.find(({ to }) => to === name)?.from ?? name,
    to: name,
  }));
}

/** How a relation's rows can be read as votes on a variable relation, if they can. */
export function findVoteColumns(origin: Relation, variable: Relation): VoteColumns | undefined {
  const fact = factColumns(origin, variable);
  if (!fact.every(({ from }) => origin.columns.some(({ name }) => name === from))) return undefined;
  const others = origin.columns.filter(({ name }) => !fact.some(({ from }) => from === name));
  const family = ({ type = '' }: RelationColumn): string => familyOf(normalType(type)) ?? '';
  const named = (names: readonly string[]): RelationColumn[] =>
    names.flatMap((wanted) => others.filter(({ name }) => name === wanted));
  const vote = named(VOTE_NAMES).find((column) => ['boolean', 'number'].includes(family(column)));
  if (!vote) return undefined;
  // A `source` that is not text is more likely a document's id than a voter.
  const voter = named(VOTER_NAMES).find(
    (column) => column.name !== 'source' || family(column) === 'text',
  );
  return {
    relation: origin.name,
    fact,
    vote: { name: vote.name, isBoolean: family(vote) === 'boolean' },
    ...(voter && { voter: voter.name }),
  };
}
