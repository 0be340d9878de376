import type { Connection } from '#base/database';
import {
  changedParts,
  editedTables,
  isVerdictsPart,
  outputPart,
  rowsPart,
  type Fingerprint,
  type Part,
  type StoredState,
  type Task,
} from '#language/plan';
import { changesSince, readDelta, type Changes, type Delta } from './change-log.js';
import { tableDigests } from './digests.js';
import { quoted, type TableName } from './owned-tables.js';
import { snapshotTransaction, recordTask } from './task-records.js';

/** How a task's inputs have changed since it last ran. Unchanged ones are left out. */
export interface InputChanges {
  /** By the name of a table that it reads. */
  readonly tables: ReadonlyMap<string, Delta>;
  /** By the name of a task that it uses. */
  readonly outputs: ReadonlyMap<string, Delta>;
}

/** A task's inputs, each under its part of the fingerprint. */
export function inputsOf({ reads, uses }: Task): Map<Part, TableName> {
  return new Map<Part, TableName>([
    ...reads.map((table) => [rowsPart(table), table] as const),
    ...uses.map((task) => [outputPart(task), { outputOf: task }] as const),
  ]);
}

interface Earlier {
  readonly fingerprint: Fingerprint;
  readonly snapshot: string;
}

/** What the change log has for one input since a task or a cache last read it. */
export function changesOf(
  db: Connection,
  name: TableName,
  part: Part,
  earlier: Earlier,
): Promise<Changes | undefined> {
  return changesSince(db, quoted(name), { ...earlier, digest: earlier.fingerprint[part]! });
}

/**
 * The changes to a task's inputs since it read them `earlier`. There are none to give if anything
 * other than rows has changed, or if the changes were too large to be logged.
 */
export async function readInputChanges(
  db: Connection,
  task: Task,
  earlier: Earlier,
  now: Fingerprint,
): Promise<InputChanges | undefined> {
  const inputs = inputsOf(task);
  const logs = [];
  for (const part of changedParts(earlier.fingerprint, now)) {
    // Verdicts have no change log. A task that reads them finds out for itself which have changed.
    if (isVerdictsPart(part)) continue;
    const name = inputs.get(part);
    if (!name) return undefined;
    const found = await changesOf(db, name, part, earlier);
    if (!found?.logged) return undefined;
    logs.push({ name, log: { ...found, logged: found.logged } });
  }
  // A change touches few rows, so steer the planner to the indexes, whose pages are in memory.
  await db.query('SET LOCAL random_page_cost = 1; SET LOCAL enable_mergejoin = off');
  const changes = { tables: new Map<string, Delta>(), outputs: new Map<string, Delta>() };
  for (const { name, log } of logs) {
    const delta = await readDelta(db, quoted(name), log);
    if (typeof name === 'string') changes.tables.set(name, delta);
    else changes.outputs.set(name.outputOf, delta);
  }
  return changes;
}

/** The same since the task last finished, provided that nobody has edited its output since. */
export async function changesSinceLastRun(
  db: Connection,
  task: Task,
  state: StoredState,
  now: Fingerprint,
): Promise<InputChanges | undefined> {
  const record = state.records.get(task.name);
  const intact = record && editedTables(task, state).length === 0;
  return intact ? readInputChanges(db, task, record, now) : undefined;
}

/**
 * Runs `write` in one snapshot of the task's inputs, and records the task as done in the same
 * transaction. `write` gets the stored state and the task's fingerprint, as of that snapshot.
 */
export function commitWhole<T>(
  db: Connection,
  task: Task,
  write: (state: StoredState, fingerprint: Fingerprint) => Promise<T>,
): Promise<T> {
  return snapshotTransaction(db, task, async (state, fingerprint) => {
    const result = await write(state, fingerprint);
    const [output] = await tableDigests(db, [quoted({ outputOf: task.name })]);
    await recordTask(db, task, { fingerprint }, output);
    return result;
  });
}

/**
 * Like `commitWhole`, for a task that can work from changes. `write` gets the changes if they are
 * known and the task's output is unedited. Otherwise it must make every row.
 */
export function commitChanges<T>(
  db: Connection,
  task: Task,
  write: (changes: InputChanges | undefined) => Promise<T>,
): Promise<T> {
  return commitWhole(db, task, async (state, fingerprint) =>
    write(await changesSinceLastRun(db, task, state, fingerprint)),
  );
}
