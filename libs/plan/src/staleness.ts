import type { Fingerprint, Task } from './task.js';

/** What a task left in the app's database when it last finished. */
export interface TaskRecord {
  readonly fingerprint: Fingerprint;
  /** The digest of its private output. */
  readonly output: string;
  /** The digest of each table that it wrote. */
  readonly written: Readonly<Record<string, string>>;
}

export interface StoredState {
  readonly records: ReadonlyMap<string, TaskRecord>;
  /** The digest of each table that exists. */
  readonly tables: ReadonlyMap<string, string>;
}

/** A task's fingerprint, given its inputs as they are now. */
export function fingerprintOf(task: Task, { records, tables }: StoredState): Fingerprint {
  return Object.fromEntries([
    ...Object.entries(task.definition),
    ...task.reads.map((table) => [`the rows of ${table}`, tables.get(table) ?? '']),
    ...task.uses.map((name) => [`the output of ${name}`, records.get(name)?.output ?? '']),
  ] as [string, string][]);
}

/** Why a task must run, given its inputs as they are now. It is fresh if there is no reason. */
export function staleReasons(task: Task, state: StoredState): string[] {
  const record = state.records.get(task.name);
  if (!record) return ['not done yet'];
  const now = fingerprintOf(task, state);
  const reasons = [...new Set([...Object.keys(now), ...Object.keys(record.fingerprint)])]
    .filter((part) => now[part] !== record.fingerprint[part])
    .map((part) => `${part} changed`);
  // Users may edit what was loaded, but what is computed must follow from its rules.
  const computed = task.kind !== 'load' && task.kind !== 'script';
  for (const table of task.writes) {
    const digest = state.tables.get(table);
    if (digest === undefined) reasons.push(`the table ${table} is missing`);
    else if (computed && digest !== record.written[table]) reasons.push(`${table} was edited`);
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
