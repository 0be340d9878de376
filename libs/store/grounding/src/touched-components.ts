import type { Connection } from '#base/database';
import { groundedTable } from '#language/ddlog';
import { HOLDOUT_TABLE, OBSERVATION_TABLE, type Model } from '#language/plan';
import { prepareLookup, scratchTable, type InputChanges } from '#store/incremental';
import { factorsTable, variableColumns } from './ground-factors.js';

/**
 * Makes a temporary table of the `id` of every variable in a connected component that a change
 * touched. The search starts from `seeds`, the variables named by any changed row, and follows
 * `ties`, which lead from each variable of a factor to all of that factor's variables.
 */
export async function touchedComponents(
  db: Connection,
  { relations, rules }: Model,
  { tables, outputs }: InputChanges,
): Promise<string> {
  const places = [
    ...relations.map(({ name }) => [tables.get(groundedTable(name)), 'dd_id'] as const),
    ...[HOLDOUT_TABLE, OBSERVATION_TABLE].map((name) => [tables.get(name), 'variable_id'] as const),
    ...rules.flatMap(({ task, rule }) =>
      variableColumns(rule).map((column) => [outputs.get(task), column] as const),
    ),
  ];
  const seeds = places.flatMap(([delta, id]) => (delta ? `SELECT ${id} FROM ${delta.table}` : []));
  const ties = ['SELECT NULL::bigint, NULL::bigint[] WHERE false'];
  for (const { task, rule } of rules) {
    const variables = variableColumns(rule);
    for (const column of variables) {
      await prepareLookup(db, factorsTable(task), [column]);
      const tie = `SELECT ${column}, ARRAY[${variables.join(', ')}] FROM ${factorsTable(task)}`;
      if (variables.length > 1) ties.push(tie);
    }
  }
  const { table } = await scratchTable(
    db,
    'touched',
    `WITH RECURSIVE reached (id) AS (
       (${['SELECT NULL::bigint WHERE false', ...seeds].join(' UNION ALL ')})
       UNION
       SELECT unnest(tied) FROM reached JOIN (${ties.join(' UNION ALL ')}) AS tie (id, tied) USING (id)
     )
     TABLE reached`,
  );
  return table;
}
