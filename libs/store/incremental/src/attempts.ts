import { randomUUID } from 'node:crypto';
import { selectOften, type Connection } from '#base/database';

/**
 * Ends any other connection that is doing the same `work`, such as that of a frozen worker. That
 * frees its locks and rolls back its rows. Connections are told apart by their `application_name`.
 */
export async function displaceEarlierAttempts(db: Connection, work: string): Promise<void> {
  await selectOften(
    db,
    `SELECT set_config('application_name', $1, false),
            (SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
             WHERE application_name = $1 AND datname = current_database() AND pid <> pg_backend_pid())`,
    [`deepdive ${work}`],
  );
}

/**
 * Starts a new attempt at a script task, and returns its id. The script of an earlier attempt may
 * still be running, on connections that we cannot find, so the change trigger refuses its rows.
 */
export async function beginScriptAttempt(db: Connection, task: string): Promise<string> {
  const attempt = randomUUID();
  await db.query(
    'INSERT INTO dd_state.attempts VALUES ($1, $2) ON CONFLICT (task) DO UPDATE SET attempt = $2',
    [task, attempt],
  );
  return attempt;
}
