import { select, transaction, type Connection } from '#database';
import { UserError } from '#diagnostics';
import { TASK_STATE } from './migrations/001-task-state.js';

/** The state's format version is the number of these that have been applied. */
const MIGRATIONS = [TASK_STATE];

async function storedVersion(db: Connection): Promise<number> {
  const present = await select(
    db,
    `SELECT FROM pg_tables WHERE schemaname = 'dd_state' AND tablename = 'format'`,
  );
  if (present.length === 0) return 0;
  const [{ version }] = await select<{ version: number }>(db, 'TABLE dd_state.format');
  if (version > MIGRATIONS.length) {
    throw new UserError('this database was written by a newer deepdive', {
      hint: 'upgrade deepdive-ts, or name another database in db.url',
    });
  }
  return version;
}

/** Creates or upgrades the schemas that hold our state in an app's database. */
export async function prepareState(db: Connection): Promise<void> {
  if ((await storedVersion(db)) === MIGRATIONS.length) return;
  await transaction(db, async () => {
    await db.query(`SELECT pg_advisory_xact_lock(hashtext('deepdive migration'))`);
    const version = await storedVersion(db);
    if (version === 0) {
      await db.query('CREATE SCHEMA dd_state; CREATE TABLE dd_state.format AS SELECT 0 AS version');
    }
    for (const migration of MIGRATIONS.slice(version)) await db.query(migration);
    await db.query('UPDATE dd_state.format SET version = $1', [MIGRATIONS.length]);
  });
}
