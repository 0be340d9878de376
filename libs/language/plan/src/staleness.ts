import type { Fingerprint, Task } from './task.js';

/** What a task left in the app's database when it last finished. */
export interface TaskRecord {
  readonly fingerprint: Fingerprint;
  /** The digest of its private output. */
  readonly output: string;
  /** The digest of each table that it wrote. */
  readonly written: Readonly<Record<string, string>>;
  /** The moment at which it read its inputs. */
  readonly snapshot: string;
}

export interface StoredState {
  readonly records: ReadonlyMap<string, TaskRecord>;
  /** The digest of each table that exists. */
  readonly tables: ReadonlyMap<string, string>;
}

/** A part of a stored fingerprint that no task has, and that so makes any task stale. */
export const REFRESH = '--refresh';

export const rowsPart = (table: string): string => `the rows of ${table}`;
export const outputPart = (task: string): string => `the output of ${task}`;

/** A task's fingerprint, given its inputs as they are now. */
export function fingerprintOf(task: Task, { records, tables }: StoredState): Fingerprint {
  return Object.fromEntries([
    ...Object.entries(task.definition),
    ...task.reads.map((table) => [rowsPart(table), tables.get(table) ?? '']),
    ...task.uses.map((name) => [outputPart(name), records.get(name)?.output ?? '']),
  ] as [string, string][]);
}

export function changedParts(before: Fingerprint, now: Fingerprint): string[] {
  return Object.keys({ ...now, ...before }).filter((part) => now[part] !== before[part]);
}

/** The tables that are no longer as a finished task left them. */
export function editedTables(task: Task, { records, tables }: StoredState): string[] {
  return task.writes.filter(
    (table) => tables.get(table) !== records.get(task.name)?.written[table],
  );
}

/** Why a task must run, given its inputs as they are now. It is fresh if there is no reason. */
export function staleReasons(task: Task, state: StoredState): string[] {
  const record = state.records.get(task.name);
  if (!record) return ['not done yet'];
  const reasons = changedParts(record.fingerprint, fingerprintOf(task, state)).map((part) =>
    part === REFRESH ? 'asked to refresh' : `${part} changed`,
  );
  // Users may edit what was loaded, but what is computed must follow from its rules.
  const edited = task.kind === 'load' || task.kind === 'script' ? [] : editedTables(task, state);
  for (const table of task.writes) {
    if (!state.tables.has(table)) reasons.push(`the table ${table} is missing`);
    else if (edited.includes(table)) reasons.push(`${table} was edited`);
  }
  return reasons;
}

export interface Forecast {
  readonly task: Task;
  /** Why it is stale now. */
  readonly reasons: readonly string[];
  /** Tasks before it that may run, and so may change its inputs. */
  readonly after: readonly string[];
}

/** Of `tasks`, in dependency order, those that will or may run. */
export function forecast(tasks: readonly Task[], state: StoredState): Forecast[] {
  const forecasts = new Map<string, Forecast>();
  for (const task of tasks) {
    const reasons = staleReasons(task, state);
    const after = task.needs.filter((need) => forecasts.has(need));
    if (reasons.length + after.length > 0) forecasts.set(task.name, { task, reasons, after });
  }
  return [...forecasts.values()];
}
