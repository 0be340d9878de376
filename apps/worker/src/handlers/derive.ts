import { columnList, forRule, queryColumns, tableColumns, type Connection } from '#database';
import { commitTask, replaceRows, udfOutput } from '#incremental';
import type { DeriveTask } from '#plan';
import type { JobContext } from '#queue';
import type { Column } from '#sql';
import { describeRows } from './describe-rows.js';

/** An undeclared head takes the types that the database finds for the union of its parts. */
async function inferColumns(db: Connection, task: DeriveTask): Promise<Column[]> {
  for (const { sql, range } of task.rules) await forRule(range, () => queryColumns(db, sql));
  const parts = task.rules.map(({ sql }) => `(\n${sql}\n)`);
  const columns = await forRule(task.range, () => queryColumns(db, parts.join(' UNION ALL ')));
  return columns.map(({ type }, index) => ({ name: `column_${index}`, type }));
}

export async function derive(task: DeriveTask, { db, fingerprint }: JobContext): Promise<string> {
  const columns = task.columns ?? (await inferColumns(db, task));
  let made = 0;
  let added = 0;
  async function fill(table: string): Promise<void> {
    for (const { sql, range } of task.rules) {
      const { rowCount } = await forRule(range, () =>
        db.query(`INSERT INTO ${table} (\n${sql}\n)`),
      );
      made += rowCount ?? 0;
    }
    for (const output of task.uses.map(udfOutput)) {
      // A UDF may leave out a variable relation's label.
      const given = columnList(columns.slice(0, (await tableColumns(db, output))?.length));
      const insert = `INSERT INTO ${table} (${given}) TABLE ${output}`;
      made += (await forRule(task.range, () => db.query(insert))).rowCount ?? 0;
    }
  }
  await commitTask(db, task, fingerprint, async () => {
    const table = { name: task.relation, columns };
    added = await forRule(task.range, () => replaceRows(db, table, task.name, fill));
  });
  return describeRows(made, added);
}
