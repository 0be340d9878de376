import type { Connection } from '#base/database';
import { quoteName, quoteText } from '#base/sql';

/** One of a task's private tables, quoted. */
export function workTable(task: string, part: string): string {
  return quoteName('dd_work', `${task}:${part}`);
}

/**
 * Creates a task's private table, in place of any earlier one, and returns its number of rows.
 * `definition` is a column list in parentheses, or `AS …`. The table's comment names the task, so
 * that `tidyState` drops it when the task is gone.
 */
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
