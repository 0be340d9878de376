import { columnList, tableColumns, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import type { Relation } from '#language/ddlog';
import { HOLDOUT_TABLE, OBSERVATION_TABLE, relationTask, tasksFor } from '#language/plan';
import { inferTaskOf, marginalsOf, type App } from '#review/search';
import { labelledFacts } from './labels.js';

/**
 * SQL for the ids of a relation's variables whose labels the model has learned from: those that the
 * last run put in a `@labels` relation upstream of the model.
 */
export async function seenVariables(db: Connection, app: App, relation: Relation): Promise<string> {
  const { quoted: marginals } = await marginalsOf(db, relation);
  const upstream = (...stops: string[]): string[] =>
    tasksFor(app.tasks, [inferTaskOf(app)!], new Set(stops)).map(({ name }) => name);
  const [read, readOtherwise] = [upstream(), upstream(relationTask(relation.name))];
  const queries = ['SELECT NULL::bigint WHERE false'];
  for (const task of app.tasks) {
    if (task.kind !== 'labels' || task.subject !== relation.name || !read.includes(task.name))
      continue;
    const table = quoteName(task.table.name);
    const present = (await tableColumns(db, table))?.map(({ name }) => name);
    if (!present) continue;
    const keys = relation.columns.filter(({ name }) => present.includes(name));
    const keyOf = (alias: string): string =>
      `ARRAY[${keys.map(({ name, type = 'text' }) => `${alias}.${quoteName(name)}::${type}::text`).join(', ')}]::text[]`;
    // Holding a variable out hides only its own label. A vote or a feature made from it still tells.
    const isHidden = readOtherwise.includes(task.name)
      ? 'false'
      : `r.dd_id IN (TABLE ${HOLDOUT_TABLE} EXCEPT TABLE ${OBSERVATION_TABLE})`;
    queries.push(
      `SELECT r.dd_id FROM ${marginals} AS r
       WHERE ${keyOf('r')} IN (SELECT ${keyOf('taken')} FROM ${table} AS taken) AND NOT ${isHidden}`,
    );
  }
  return queries.join(' UNION ');
}

/** As `labelledFacts`, but without the labels that the model has learned from. */
export async function unseenLabels(db: Connection, app: App, relation: Relation): Promise<string> {
  const { quoted } = await marginalsOf(db, relation);
  const columns = columnList(relation.columns);
  return `
    SELECT ${columns}, dd_verdict
    FROM (${await labelledFacts(db, relation)}) AS saved JOIN ${quoted} USING (${columns})
    WHERE dd_id NOT IN (${await seenVariables(db, app, relation)})`;
}
