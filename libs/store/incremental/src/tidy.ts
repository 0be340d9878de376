import { select, type Connection } from '#base/database';
import type { Task } from '#language/plan';
import { forgetDroppedTables, pruneChanges } from './change-log.js';
import { inputsOf } from './input-changes.js';
import { quoted } from './owned-tables.js';
import { readPins } from './pins.js';
import { dropCaches } from './udf/caches.js';

/**
 * Drops the records, work tables and UDF caches of all tasks but these. A work table's comment
 * names its task.
 */
async function dropOtherTasks(db: Connection, tasks: readonly string[]): Promise<void> {
  await db.query('DELETE FROM dd_state.tasks WHERE name <> ALL($1)', [tasks]);
  const tables = await select<{ drop: string }>(
    db,
    `SELECT format('DROP %s %s', CASE relkind WHEN 'v' THEN 'VIEW' ELSE 'TABLE' END, oid::regclass) AS drop
     FROM pg_class
     WHERE relnamespace = 'dd_work'::regnamespace AND obj_description(oid, 'pg_class') <> ALL($1)`,
    [tasks],
  );
  for (const { drop } of tables) await db.query(drop);
  await dropCaches(db, 'task <> ALL($1)', [tasks]);
}

/** Drops what is left of tasks that the app no longer has, and changes that every task has seen. */
export async function tidyState(db: Connection, tasks: readonly Task[]): Promise<void> {
  await dropOtherTasks(
    db,
    tasks.map(({ name }) => name),
  );
  await forgetDroppedTables(db);
  const pins = await readPins(db);
  const readers = tasks
    .filter(({ name }) => !pins.has(name))
    .flatMap((task) =>
      [...inputsOf(task).values()].map((input) => ({ task: task.name, table: quoted(input) })),
    );
  await pruneChanges(db, readers);
}
