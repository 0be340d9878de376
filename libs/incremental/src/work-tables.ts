import { select, type Connection } from '#database';
import { quoteName, quoteText } from '#sql';

/** One of a task's private tables, quoted. */
export function workTable(task: string, part: string): string {
  return quoteName('dd_work', `${task}:${part}`);
}

/** Creates a private table afresh. `definition` is a column list in parentheses, or `AS …`. */
export async function createWorkTable(
  db: Connection,
  task: string,
  part: string,
  definition: string,
): Promise<number> {
  const table = workTable(task, part);
  await db.query(`DROP TABLE IF EXISTS ${table}`);
  const { rowCount } = await db.query(`CREATE TABLE ${table} ${definition}`);
  await db.query(`COMMENT ON TABLE ${table} IS ${quoteText(task)}`);
  return rowCount ?? 0;
}

/** Drops the records and private tables of tasks that the app no longer has. */
export async function dropOtherTasks(db: Connection, tasks: readonly string[]): Promise<void> {
  await db.query('DELETE FROM dd_state.tasks WHERE name <> ALL($1)', [tasks]);
  await db.query('DELETE FROM dd_state.calls WHERE task <> ALL($1)', [tasks]);
  const tables = await select<{ name: string }>(
    db,
    `SELECT oid::regclass::text AS name FROM pg_class
     WHERE relnamespace = 'dd_work'::regnamespace AND obj_description(oid, 'pg_class') <> ALL($1)`,
    [tasks],
  );
  for (const { name } of tables) await db.query(`DROP TABLE ${name}`);
}
