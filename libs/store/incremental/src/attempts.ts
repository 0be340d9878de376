import { randomUUID } from 'node:crypto';
import { selectOften, type Connection } from '#base/database';

/** Ends any other connection that is doing the same work, and with it its locks and its half-done rows. */
export async function displaceEarlierAttempts(db: Connection, work: string): Promise<void> {
  await selectOften(
    db,
    `SELECT set_config('application_name', $1, false),
            (SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
             WHERE application_name = $1 AND datname = current_database() AND pid <> pg_backend_pid())`,
    [`deepdive ${work}`],
  );
}

/** A script outlives a frozen worker. From now on, only the attempt that is returned may load rows. */
export async function beginScriptAttempt(db: Connection, task: string): Promise<string> {
  const attempt = randomUUID();
  await db.query(
    'INSERT INTO dd_state.attempts VALUES ($1, $2) ON CONFLICT (task) DO UPDATE SET attempt = $2',
    [task, attempt],
  );
  return attempt;
}
