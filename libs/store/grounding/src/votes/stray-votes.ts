import { select, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { groundedTable, type VoteColumns } from '#language/ddlog';

/** How many votes are on no fact of a variable relation, and one such fact's values. */
export async function countStrayVotes(
  db: Connection,
  { relation, fact, vote }: VoteColumns,
  target: string,
): Promise<{ count: number; example: string | null }> {
  const column = (name: string): string => `votes.${quoteName(name)}`;
  const same = fact.map(({ from, to }) => `facts.${quoteName(to)} = ${column(from)}`);
  const [found] = await select<{ count: number; example: string | null }>(
    db,
    `SELECT count(*)::float8 AS count, min(json_build_array(${fact.map(({ from }) => column(from)).join(', ')})::text) AS example
     FROM ${quoteName(relation)} AS votes
     WHERE ${column(vote.name)} ${vote.isBoolean ? 'IS NOT NULL' : '<> 0'}
       AND NOT EXISTS (SELECT FROM ${quoteName(groundedTable(target))} AS facts WHERE ${same.join(' AND ')})`,
  );
  return found;
}
