import { select, selectOften, transaction, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import {
  fingerprintOf,
  kindOf,
  type Fingerprint,
  type StoredState,
  type Task,
  type TaskRecord,
} from '#language/plan';
import { tableDigests } from './digests.js';
import { verdictDigests } from './saved-verdicts.js';

async function digestsByName(db: Connection, names: string[]): Promise<Map<string, string>> {
  const digests = await tableDigests(
    db,
    names.map((name) => quoteName(name)),
  );
  return new Map(digests.flatMap((digest, index) => (digest ? [[names[index], digest]] : [])));
}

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
    tables: await digestsByName(db, [...tables]),
    verdicts: await verdictDigests(
      db,
      tasks.flatMap(({ verdictsOn }) => verdictsOn ?? []),
    ),
  };
}

/** The inputs that a task's output follows from, and when they were read. */
export interface Basis {
  readonly fingerprint: Fingerprint;
  /** Absent if they were read in the present transaction. */
  readonly snapshot?: string;
}

/** Records a task as done, inside the transaction that wrote its output. */
export async function recordTask(
  db: Connection,
  task: Task,
  { fingerprint, snapshot }: Basis,
  output = '',
): Promise<void> {
  const written = Object.fromEntries(await digestsByName(db, [...task.writes]));
  await db.query(
    `INSERT INTO dd_state.tasks VALUES ($1, $2, $3, $4, coalesce($5, pg_current_snapshot()))
     ON CONFLICT (name) DO UPDATE
     SET fingerprint = $2, output = $3, written = $4, snapshot = excluded.snapshot`,
    [task.name, fingerprint, output, written, snapshot],
  );
}

/** The task whose lock a connection holds. */
const locked = new WeakMap<Connection, string>();

/** Keeps a second job for the same task waiting until `work` has committed. */
export async function exclusively<T>(
  db: Connection,
  task: Task,
  work: () => Promise<T>,
): Promise<T> {
  if (locked.get(db) === task.name) return work();
  const key = `hashtext('deepdive task'), hashtext($1)`;
  await db.query(`SELECT pg_advisory_lock(${key})`, [task.name]);
  locked.set(db, task.name);
  try {
    return await work();
  } finally {
    locked.delete(db);
    // If the connection is lost, the server has released the lock already.
    await db.query(`SELECT pg_advisory_unlock(${key})`, [task.name]).catch(() => {});
  }
}

/**
 * Runs `write` and records the task as done, in one transaction. `write` replaces the task's
 * output, so a job that runs twice adds no row twice. It returns its private output's digest.
 */
export function commitTask(
  db: Connection,
  task: Task,
  fingerprint: Fingerprint,
  write: () => Promise<string | void>,
): Promise<void> {
  return transaction(db, async () => recordTask(db, task, { fingerprint }, (await write()) ?? ''));
}

/**
 * The locks that a task takes before its snapshot. Its outputs are locked against writers, whose
 * rows it would not see. Its inputs are locked against TRUNCATE, which ignores snapshots: the task
 * would see neither the old rows nor the new.
 */
async function locksFor(db: Connection, { reads, writes }: Task): Promise<string[]> {
  const locks = await selectOften<{ lock: string }>(
    db,
    `SELECT format('LOCK %s IN %s MODE', quoted, CASE WHEN written THEN 'SHARE ROW EXCLUSIVE' ELSE 'ACCESS SHARE' END) AS lock
     FROM (SELECT unnest($1::text[]), false UNION ALL SELECT unnest($2::text[]), true) AS used (quoted, written)
     JOIN pg_class ON oid = to_regclass(quoted)
     WHERE CASE WHEN written THEN relkind = 'r' AND oid IN (SELECT id FROM dd_state.tables) ELSE relkind IN ('r', 'p', 'v') END`,
    [reads, writes].map((names) => names.map((name) => quoteName(name))),
  );
  return locks.map(({ lock }) => lock);
}

/**
 * A transaction in which a task sees its inputs, and their changes, in one snapshot. What other
 * clients commit meanwhile is left for the next run.
 */
export async function snapshotTransaction<T>(
  db: Connection,
  task: Task,
  work: (state: StoredState, fingerprint: Fingerprint) => Promise<T>,
): Promise<T> {
  // The snapshot is taken at the first query. LOCK does not count as one, so the locks come before it.
  const begin = ['BEGIN ISOLATION LEVEL REPEATABLE READ', ...(await locksFor(db, task))].join(';');
  const readAndWork = async (): Promise<T> => {
    const state = await readState(db, [task]);
    return work(state, fingerprintOf(task, state));
  };
  return exclusively(db, task, () => transaction(db, readAndWork, begin));
}

/** Makes tasks stale, and has them work out every row anew. */
export async function forgetTasks(db: Connection, names: readonly string[]): Promise<void> {
  await db.query('DELETE FROM dd_state.tasks WHERE name = ANY($1)', [names]);
  await db.query('UPDATE dd_work.memories SET code = NULL WHERE task = ANY($1)', [names]);
}

/** Makes stale those of these tasks that get a relation's rows from a script. */
export async function refreshInputs(db: Connection, tasks: readonly Task[]): Promise<void> {
  const scripts = tasks.filter((task) => kindOf(task).isRefreshed?.(task));
  await db.query('UPDATE dd_state.tasks SET fingerprint = fingerprint || $2 WHERE name = ANY($1)', [
    scripts.map(({ name }) => name),
    { refresh: '' } satisfies Fingerprint,
  ]);
}
