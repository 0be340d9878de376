import { select, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { groundedTable, type Relation } from '#language/ddlog';
import { groundedRules, marginalsOf, type App } from '#review/search';
import { factorsTable } from '#store/grounding';

/** A voter's accuracy, by its relation of votes and its name. Null unless `@votes` marks that. */
export type Accuracies = (origin: string, voter: string) => number | null;

/**
 * How often the model thinks that each voter is right: the mean, over its votes, of the probability
 * that the fact is as it said. With `only`, voters of other names are not measured.
 */
export async function measureVoters(
  db: Connection,
  app: App,
  relation: Relation,
  only?: readonly string[],
): Promise<Accuracies> {
  const marginals = `${(await marginalsOf(db, relation)).quoted} AS r ON r.dd_id = vote.variable_0`;
  const same = relation.variable!.categories.map(
    (name) => `r.${quoteName(name)} IS NOT DISTINCT FROM state.${quoteName(name)}`,
  );
  // A factor has its category's number, and `R_inference` has only its values.
  const voted =
    same.length === 0
      ? marginals
      : `${quoteName(groundedTable(relation.name))} AS state
           ON state.dd_id = vote.variable_0 AND state.dd_value = vote.value_0
         JOIN ${marginals} AND ${same.join(' AND ')}`;
  const byOrigin = new Map<string, Map<string, number>>();
  for (const { task, rule } of await groundedRules(db, app, relation)) {
    if (rule.role !== 'votes' || only?.length === 0) continue;
    const rows = await select<{ voter: string; accuracy: number }>(
      db,
      `SELECT vote.parameter_0 AS voter,
              sum(CASE vote.parameter_1 WHEN 'for' THEN r.expectation ELSE 1 - r.expectation END) / count(*) AS accuracy
       FROM ${factorsTable(task)} AS vote JOIN ${voted}
       WHERE $1::text[] IS NULL OR vote.parameter_0 = ANY($1) GROUP BY 1`,
      [only],
    );
    byOrigin.set(rule.votes!.relation, new Map(rows.map((row) => [row.voter, row.accuracy])));
  }
  return (origin, voter) => byOrigin.get(origin)?.get(voter) ?? null;
}
