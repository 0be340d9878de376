import type { Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { groundedTable, variablesTable, type InferenceRule } from '#language/ddlog';
import type { Model } from '#language/plan';
import { scratchTable } from '#store/incremental';
import { factorsTable, parameterColumns, variableColumns } from './ground-factors.js';

/**
 * Where a rule's weight depends on its variables' categories, one table factor stands for all their
 * combinations. Its weight table has a cell for each combination, which names a weight. Factors
 * share a weight table if their other parameters are equal and their variables have the same
 * domains, that is, the same lists of categories.
 */
export interface WeightTables {
  /**
   * A temporary table that lists them: `position`, the factors' parameters, and `domain_i` for each
   * head.
   */
  readonly tables: string;
  /**
   * SQL for their cells: the table's `position`, `value_i` for each head, and the `family` and
   * `parameters` of the cell's weight. `parameters` is null if the cell has no weight.
   */
  readonly cells: string;
}

/** Makes a temporary table of each domain's categories, taken from one variable that has it. */
async function listDomains(db: Connection, relation: string, where: string): Promise<string> {
  const query = `
    SELECT dd__domain, category.* FROM ${quoteName(groundedTable(relation))} AS category
    JOIN (SELECT dd__domain, min(dd_id) AS dd_id FROM ${quoteName(variablesTable(relation))}
          WHERE ${where} GROUP BY dd__domain) AS example USING (dd_id)`;
  return (await scratchTable(db, 'domains', query)).table;
}

function cellsOf(rule: InferenceRule, tables: string, domains: readonly string[]): string {
  const parameters = rule.byCategory!.map((sql, at) => sql ?? `weights.parameter_${at}`);
  const family = parameterColumns(rule).map((column) => `weights.${column}`);
  return `
    SELECT weights.position, ${domains.map((_, at) => `head_${at}.dd_value AS value_${at}`).join(', ')},
           hashtext(ARRAY[${family.join(', ')}]::text[]::text COLLATE "C") AS family,
           CASE WHEN ${['true', ...parameters.map((sql) => `(${sql}) IS NOT NULL`)].join(' AND ')}
                THEN ARRAY[${parameters.join(', ')}]::text[] COLLATE "C" END AS parameters
    FROM ${tables} AS weights
    ${domains.map((table, at) => `JOIN ${table} AS head_${at} ON head_${at}.dd__domain = domain_${at}`).join('\n')}`;
}

/**
 * The weight tables of each rule that has them, by its task's name. `among` is a table of
 * variables' ids, if only a part of the graph is wanted.
 */
export async function listWeightTables(
  db: Connection,
  { rules }: Model,
  among?: string,
): Promise<Map<string, WeightTables>> {
  const wanted = (id: string): string => (among ? `${id} IN (TABLE ${among})` : 'true');
  const domainsOf = new Map<string, string>();
  const listed = new Map<string, WeightTables>();
  for (const { task, rule } of rules.filter(({ rule }) => rule.byCategory)) {
    const relations = rule.heads.map(({ relation }) => relation);
    for (const name of relations) {
      if (!domainsOf.has(name)) domainsOf.set(name, await listDomains(db, name, wanted('dd_id')));
    }
    const heads = variableColumns(rule);
    const keys = [
      ...parameterColumns(rule).map((name) => `factor.${name} COLLATE "C" AS ${name}`),
      ...heads.map((head, at) => `${head}.dd__domain AS domain_${at}`),
    ];
    const joins = heads.map(
      (head, at) =>
        `JOIN ${quoteName(variablesTable(relations[at]))} AS ${head} ON ${head}.dd_id = factor.${head}`,
    );
    const order = [...parameterColumns(rule), ...heads.map((_, at) => `domain_${at}`)];
    const { table } = await scratchTable(
      db,
      'tables',
      `SELECT (row_number() OVER (ORDER BY ${order.join(', ')}) - 1)::int AS position, *
       FROM (SELECT DISTINCT ${keys.join(', ')} FROM ${factorsTable(task)} AS factor ${joins.join('\n')}
             WHERE ${wanted('factor.variable_0')}) AS used`,
    );
    const domains = relations.map((name) => domainsOf.get(name)!);
    listed.set(task, { tables: table, cells: cellsOf(rule, table, domains) });
  }
  return listed;
}
