import {
  createSchema,
  storedVersion,
  transaction,
  type Connection,
  type VersionedSchema,
} from '#base/database';
import { UserError } from '#base/diagnostics';
import { TASK_STATE } from './migrations/001-task-state.js';
import { FINGERPRINT_KEYS } from './migrations/002-fingerprint-keys.js';
import { lockForMigration } from './run-lock.js';

/** The state's format version is the number of these that have been applied. */
const MIGRATIONS = [TASK_STATE, FINGERPRINT_KEYS];

const STATE: VersionedSchema = {
  name: 'dd_state',
  version: MIGRATIONS.length,
  contents: 'records of runs',
  remedy: 'name another database in db.url',
};

/** Creates or upgrades the schemas that hold our state in an app's database. */
export async function prepareState(db: Connection): Promise<void> {
  if ((await storedVersion(db, STATE)) === MIGRATIONS.length) return;
  await transaction(db, async () => {
    await db.query(`SELECT pg_advisory_xact_lock(hashtext('deepdive migration'))`);
    const version = await storedVersion(db, STATE);
    if (version === 0) await db.query(createSchema(STATE));
    else if (version < MIGRATIONS.length) await lockForMigration(db);
    for (const migration of MIGRATIONS.slice(version)) await db.query(migration);
    await db.query('UPDATE dd_state.format SET version = $1', [MIGRATIONS.length]);
  });
}

/** For a worker, which must not run a job that another version of deepdive queued. */
export async function requireCurrentState(db: Connection): Promise<void> {
  if ((await storedVersion(db, STATE)) === MIGRATIONS.length) return;
  throw new UserError('this job was queued by an earlier version of deepdive', {
    hint: 'run the same version on the controller and on every worker',
  });
}
