import type { Connection } from '#base/database';
import { groundedTable } from '#language/ddlog';
import { HOLDOUT_TABLE, OBSERVATION_TABLE, type Model } from '#language/plan';
import { prepareLookup, scratchTable, type InputChanges } from '#store/incremental';
import { factorsTable, variableColumns } from './ground-factors.js';

/** SQL for the ids of the variables that any changed row names. */
export function changedVariables(
  { relations, rules }: Model,
  { tables, outputs }: InputChanges,
): string[] {
  const places = [
    ...relations.map(({ name }) => [tables.get(groundedTable(name)), 'dd_id'] as const),
    ...[HOLDOUT_TABLE, OBSERVATION_TABLE].map((name) => [tables.get(name), 'variable_id'] as const),
    ...rules.flatMap(({ task, rule }) =>
      variableColumns(rule).map((column) => [outputs.get(task), column] as const),
    ),
  ];
  return places.flatMap(([delta, id]) => (delta ? `SELECT ${id} FROM ${delta.table}` : []));
}

/** SQL for `ties`, which lead from the `id` of each variable of a factor to all that are `tied` in it. */
export async function listTies(db: Connection, { rules }: Model): Promise<string> {
  const ties = ['SELECT NULL::bigint, NULL::bigint[] WHERE false'];
  for (const { task, rule } of rules) {
    const variables = variableColumns(rule);
    for (const column of variables) {
      await prepareLookup(db, factorsTable(task), [column]);
      const tie = `SELECT ${column}, ARRAY[${variables.join(', ')}] FROM ${factorsTable(task)}`;
      if (variables.length > 1) ties.push(tie);
    }
  }
  return `(${ties.join(' UNION ALL ')}) AS ties (id, tied)`;
}

/**
 * Makes a temporary table of the `id` of every variable in a connected component that has one of
 * the `seeds`, each of which is SQL for some ids.
 */
export async function touchedComponents(
  db: Connection,
  model: Model,
  seeds: readonly string[],
): Promise<string> {
  const ties = await listTies(db, model);
  const { table } = await scratchTable(
    db,
    'touched',
    `WITH RECURSIVE reached (id) AS (
       (${['SELECT NULL::bigint WHERE false', ...seeds].join(' UNION ALL ')})
       UNION
       SELECT unnest(tied) FROM reached JOIN ${ties} USING (id)
     )
     TABLE reached`,
  );
  return table;
}
