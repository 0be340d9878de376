import { select, transaction, type Connection } from '#database';
import type { Fingerprint, StoredState, Task, TaskRecord } from '#plan';
import { tableDigests } from './digests.js';

/** What it takes to tell whether these tasks are stale. */
export async function readState(db: Connection, tasks: readonly Task[]): Promise<StoredState> {
  const records = await select<TaskRecord & { name: string }>(
    db,
    'SELECT * FROM dd_state.tasks WHERE name = ANY($1)',
    [tasks.flatMap(({ name, uses }) => [name, ...uses])],
  );
  const tables = new Set(tasks.flatMap(({ reads, writes }) => [...reads, ...writes]));
  return {
    records: new Map(records.map((record) => [record.name, record])),
    tables: await tableDigests(db, [...tables]),
  };
}

/**
 * Runs `write` and records the task as done, in one transaction. `write` replaces the task's
 * output, so a job that runs twice adds no row twice. It returns its private output's digest.
 */
export async function commitTask(
  db: Connection,
  task: Task,
  fingerprint: Fingerprint,
  write: () => Promise<string | void>,
): Promise<void> {
  await transaction(db, async () => {
    await db.query(`SELECT pg_advisory_xact_lock(hashtext('deepdive task'), hashtext($1))`, [
      task.name,
    ]);
    const output = (await write()) ?? '';
    const written = Object.fromEntries(await tableDigests(db, task.writes));
    await db.query(
      `INSERT INTO dd_state.tasks VALUES ($1, $2, $3, $4)
       ON CONFLICT (name) DO UPDATE SET fingerprint = $2, output = $3, written = $4`,
      [task.name, fingerprint, output, written],
    );
  });
}

/** Makes tasks stale, and discards whatever they had half done. */
export async function forgetTasks(db: Connection, names: readonly string[]): Promise<void> {
  await db.query('DELETE FROM dd_state.tasks WHERE name = ANY($1)', [names]);
  await db.query('DELETE FROM dd_state.calls WHERE task = ANY($1)', [names]);
}
