import type { Connection } from '#base/database';
import { describeCounts } from '#base/diagnostics';
import {
  changedParts,
  editedTables,
  forecast,
  outputPart,
  rowsPart,
  type Fingerprint,
  type Forecast,
  type StoredState,
  type Task,
} from '#language/plan';
import { changesSince, readDelta, type Changes, type Delta } from './change-log.js';
import { tableDigests } from './digests.js';
import { quoted, type TableName } from './owned-tables.js';
import { snapshotTransaction, readState, recordTask } from './task-records.js';

/** How a task's inputs have changed since it last ran. Unchanged ones are left out. */
export interface InputChanges {
  /** By the name of a table that it reads. */
  readonly tables: ReadonlyMap<string, Delta>;
  /** By the name of a task that it uses. */
  readonly outputs: ReadonlyMap<string, Delta>;
}

/** A task's inputs, each under its part of the fingerprint. */
export function inputsOf({ reads, uses }: Task): Map<string, TableName> {
  return new Map<string, TableName>([
    ...reads.map((table) => [rowsPart(table), table] as const),
    ...uses.map((task) => [outputPart(task), { outputOf: task }] as const),
  ]);
}

interface Earlier {
  readonly fingerprint: Fingerprint;
  readonly snapshot: string;
}

function changesOf(
  db: Connection,
  name: TableName,
  part: string,
  earlier: Earlier,
): Promise<Changes | undefined> {
  return changesSince(db, quoted(name), { ...earlier, digest: earlier.fingerprint[part] });
}

/** Nothing, if more than rows has changed, or if the changes are large or were not logged. */
export async function readInputChanges(
  db: Connection,
  task: Task,
  earlier: Earlier,
  now: Fingerprint,
): Promise<InputChanges | undefined> {
  const inputs = inputsOf(task);
  const logs = [];
  for (const part of changedParts(earlier.fingerprint, now)) {
    const name = inputs.get(part);
    if (!name) return undefined;
    const found = await changesOf(db, name, part, earlier);
    if (!found?.logged) return undefined;
    logs.push({ name, log: { ...found, logged: found.logged } });
  }
  // Finding a change's few rows is what the indexes are for, and their pages are in memory.
  await db.query('SET LOCAL random_page_cost = 1; SET LOCAL enable_mergejoin = off');
  const changes = { tables: new Map<string, Delta>(), outputs: new Map<string, Delta>() };
  for (const { name, log } of logs) {
    const delta = await readDelta(db, quoted(name), log);
    if (typeof name === 'string') changes.tables.set(name, delta);
    else changes.outputs.set(name.outputOf, delta);
  }
  return changes;
}

/** The same since the task last finished. Nothing, unless its output is as it left it. */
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

function commitSnapshot<T>(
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
 * Like `commitTask`, for a task that can work from changes. `write` gets them if its output is as
 * it left it and they are known; otherwise it must make every row.
 */
export function commitChanges<T>(
  db: Connection,
  task: Task,
  write: (changes: InputChanges | undefined) => Promise<T>,
): Promise<T> {
  return commitSnapshot(db, task, async (state, fingerprint) =>
    write(await changesSinceLastRun(db, task, state, fingerprint)),
  );
}

/** The same for one that reads all its input. It gets the parts that changed, if it has run before. */
export function commitWhole<T>(
  db: Connection,
  task: Task,
  write: (changed: string[] | undefined) => Promise<T>,
): Promise<T> {
  return commitSnapshot(db, task, ({ records }, fingerprint) => {
    const record = records.get(task.name);
    return write(record && changedParts(record.fingerprint, fingerprint));
  });
}

/** A stale task's reasons, with the size of each change where the log has it. */
export async function withRowCounts(
  db: Connection,
  task: Task,
  state: StoredState,
  reasons: readonly string[],
): Promise<string[]> {
  const record = state.records.get(task.name);
  const told = [...reasons];
  for (const [part, name] of record ? inputsOf(task) : []) {
    const at = reasons.indexOf(`${part} changed`);
    const changes = at >= 0 && (await changesOf(db, name, part, record!));
    const where = typeof name === 'string' ? `in ${name}` : `from ${name.outputOf}`;
    if (changes) told[at] = `${describeCounts(changes)} ${where}`;
  }
  return told;
}

export async function forecastWithRowCounts(
  db: Connection,
  tasks: readonly Task[],
): Promise<Forecast[]> {
  const state = await readState(db, tasks);
  const forecasts = [];
  for (const { task, reasons, after } of forecast(tasks, state)) {
    forecasts.push({ task, after, reasons: await withRowCounts(db, task, state, reasons) });
  }
  return forecasts;
}
