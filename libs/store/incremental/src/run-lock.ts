import { select, sqlState, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';

const LOCK = `hashtext('deepdive run')`;
const LOCK_NOT_AVAILABLE = '55P03';

/** The tasks that this process was started by, outermost first. */
export function enclosingTasks(): string[] {
  return process.env.DEEPDIVE_TASKS?.split('\n').filter(Boolean) ?? [];
}

/** The environment that tells a `deepdive` command that `task` started it. */
export function insideTaskEnvironment(task: string): NodeJS.ProcessEnv {
  return { DEEPDIVE_TASKS: [...enclosingTasks(), task].join('\n') };
}

/** Takes the app's run lock if nobody has it, and says whether it did. */
export async function tryRunLock(db: Connection): Promise<boolean> {
  const [{ free }] = await select<{ free: boolean }>(
    db,
    `SELECT pg_try_advisory_lock(${LOCK}) AS free`,
  );
  return free;
}

/**
 * Waits until no other command is changing the app, and keeps others out until `db` closes. A
 * command that a task started shares the lock of that task's run.
 */
export async function takeRunLock(db: Connection, onWait: () => void): Promise<void> {
  if (enclosingTasks().length > 0 || (await tryRunLock(db))) return;
  onWait();
  await db.query(`SELECT pg_advisory_lock(${LOCK})`);
}

/**
 * Holds the run lock until the transaction ends, for a migration. A run that has it now is of an
 * earlier release, and would go on writing the old format. A controller takes the lock for a moment
 * to look for abandoned runs, so we wait a little before we refuse.
 */
export async function lockForMigration(db: Connection): Promise<void> {
  try {
    await db.query(`
      SET LOCAL lock_timeout = '2s';
      SELECT pg_advisory_xact_lock(${LOCK});
      SET LOCAL lock_timeout = DEFAULT`);
  } catch (cause) {
    if (sqlState(cause) !== LOCK_NOT_AVAILABLE) throw cause;
    const hint = 'let that run end, or stop it, and try again';
    throw new UserError('an earlier version of deepdive is running this app', { hint, cause });
  }
}

/** How many apps on this server are in a run. */
export async function countRunningApps(db: Connection): Promise<number> {
  const locks = await select(
    db,
    `SELECT FROM pg_locks
     WHERE locktype = 'advisory' AND granted AND objsubid = 1 AND objid = (${LOCK})::oid`,
  );
  return locks.length;
}
