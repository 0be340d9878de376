import { forRule, queryColumns, type Connection } from '#base/database';
import { counted } from '#base/diagnostics';
import type { Column } from '#base/sql';
import { outcomeOf, type JobContext, type TaskOutcome } from '#engine/jobs';
import type { DeriveTask } from '#language/plan';
import { commitChanges, deriveRows } from '#store/incremental';

/** An undeclared head takes the types that the database finds for the union of its parts. */
async function inferColumns(db: Connection, task: DeriveTask): Promise<Column[]> {
  for (const { sql, range } of task.rules) await forRule(range, () => queryColumns(db, sql));
  const parts = task.rules.map(({ sql }) => `(\n${sql}\n)`);
  const columns = await forRule(task.range, () => queryColumns(db, parts.join(' UNION ALL ')));
  return columns.map(({ type }, index) => ({ name: `column_${index}`, type }));
}

export async function derive(task: DeriveTask, { db }: JobContext): Promise<TaskOutcome> {
  const target = { name: task.relation, columns: task.columns ?? (await inferColumns(db, task)) };
  const written = await forRule(task.range, () =>
    commitChanges(db, task, (changes) => deriveRows(db, target, task, changes)),
  );
  return outcomeOf(counted(written.rows, 'row'), [written]);
}
