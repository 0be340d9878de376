import { select, type Connection } from '#base/database';
import { timeForName } from '#base/installation';
import { quoteName } from '#base/sql';
import type { Task } from '#language/plan';
import { countAddedRows, forgetEdits } from './edits.js';
import { tableStatus } from './owned-tables.js';

export async function readPins(db: Connection): Promise<Set<string>> {
  const pins = await select<{ task: string }>(db, 'SELECT task FROM dd_state.pins ORDER BY task');
  return new Set(pins.map(({ task }) => task));
}

/** The task's output stands as it is, and the task does not run, until it is unpinned. */
export async function pin(db: Connection, task: string): Promise<void> {
  await db.query('INSERT INTO dd_state.pins VALUES ($1) ON CONFLICT DO NOTHING', [task]);
}

/**
 * Lets a task run again. Rows that were loaded by hand in place of its output will be replaced,
 * so they are copied aside first. Returns the names of the copies.
 */
export async function unpin(db: Connection, task: Task): Promise<string[]> {
  const { rowCount } = await db.query('DELETE FROM dd_state.pins WHERE task = $1', [task.name]);
  const replacesNothing = task.kind === 'load' && !task.source;
  if (!rowCount || replacesNothing) return [];
  const copies: string[] = [];
  for (const table of task.writes) {
    const status = await tableStatus(db, table);
    if (!status?.ours || (await countAddedRows(db, quoteName(table), task.name)) === 0) continue;
    const copy = quoteName('dd_aside', `${table}_${timeForName()}`);
    await db.query('CREATE SCHEMA IF NOT EXISTS dd_aside');
    await db.query(`CREATE TABLE ${copy} AS TABLE ${quoteName(table)}`);
    await forgetEdits(db, quoteName(table), task.name);
    copies.push(copy);
  }
  return copies;
}
