import { select, type Connection } from '#base/database';
import type { Task } from '#language/plan';
import { findStale } from '../find-stale.js';
import { inputTable } from './caches.js';

export interface BadRow {
  readonly task: string;
  /** The UDF's arguments, as a JSON object. */
  readonly row: string;
  readonly error: string;
}

/**
 * The rows on which these tasks' UDFs failed when they last ran. A task is up to date again once
 * the edit that made it fail is undone, and then only those of its last good run count.
 */
export async function readBadRows(db: Connection, tasks: readonly Task[]): Promise<BadRow[]> {
  const udfs = tasks.filter(({ kind }) => kind === 'udf');
  const found: BadRow[] = [];
  for (const task of udfs) {
    const done = (await findStale(db, [task])).length === 0;
    const [cache] = await select<{ id: number }>(
      db,
      'SELECT id FROM dd_work.memories WHERE task = $1 AND (published OR NOT $2) ORDER BY used DESC LIMIT 1',
      [task.name, done],
    );
    if (!cache) continue;
    const rows = await select<BadRow>(
      db,
      `SELECT $2::text AS task, (to_jsonb(r) - 'dd_row')::text AS row, error
       FROM dd_work.batches JOIN ${inputTable(cache.id)} AS r ON dd_row >= first_row AND dd_row < end_row
       WHERE memory = $1 AND ${done ? 'published' : 'live'} AND error IS NOT NULL AND dd_row <> ALL(absent)
       ORDER BY dd_row`,
      [cache.id, task.name],
    );
    found.push(...rows);
  }
  return found;
}
