import {
  changedParts,
  describePart,
  outputPart,
  rowsPart,
  verdictsPart,
  type Fingerprint,
  type Part,
} from './fingerprint.js';
import { kindOf, type Task } from './task.js';

/** What a task left in the app's database when it last finished. */
export interface TaskRecord {
  readonly fingerprint: Fingerprint;
  /**
   * The digest of its private output: rows that other tasks read, but that are in no user's table.
   */
  readonly output: string;
  /** The digest of each table that it wrote. */
  readonly written: Readonly<Record<string, string>>;
  /** The PostgreSQL snapshot in which it read its inputs. */
  readonly snapshot: string;
}

export interface StoredState {
  readonly records: ReadonlyMap<string, TaskRecord>;
  /** The digest of each table that exists. */
  readonly tables: ReadonlyMap<string, string>;
  /** The digest of the verdicts on each relation that has any. */
  readonly verdicts: ReadonlyMap<string, string>;
}

/** A task's fingerprint, given its inputs as they are now. */
export function fingerprintOf(task: Task, { records, tables, verdicts }: StoredState): Fingerprint {
  // A relation with no verdicts has no part, so that an app which release 0.1 ran stays up to date.
  const judged = (task.verdictsOn ?? []).filter((relation) => verdicts.has(relation));
  return Object.fromEntries([
    ...Object.entries(task.definition),
    ...task.reads.map((table) => [rowsPart(table), tables.get(table) ?? '']),
    ...task.uses.map((name) => [outputPart(name), records.get(name)?.output ?? '']),
    ...judged.map((relation) => [verdictsPart(relation), verdicts.get(relation)]),
  ] as [string, string][]);
}

/** The tables that are no longer as a finished task left them. */
export function editedTables(task: Task, { records, tables }: StoredState): string[] {
  return task.writes.filter(
    (table) => tables.get(table) !== records.get(task.name)?.written[table],
  );
}

export type StaleReason =
  | { readonly kind: 'not-done' }
  | { readonly kind: 'changed'; readonly part: Part }
  | { readonly kind: 'missing' | 'edited'; readonly table: string };

/** Why a task must run, given its inputs as they are now. It is fresh if there is no reason. */
export function staleReasons(task: Task, state: StoredState): StaleReason[] {
  const record = state.records.get(task.name);
  if (!record) return [{ kind: 'not-done' }];
  const parts = changedParts(record.fingerprint, fingerprintOf(task, state));
  const reasons = parts.map((part): StaleReason => ({ kind: 'changed', part }));
  // Users may edit what was loaded, but what is computed must follow from its rules.
  const edited = kindOf(task).makes === 'input' ? [] : editedTables(task, state);
  for (const table of task.writes) {
    if (!state.tables.has(table)) reasons.push({ kind: 'missing', table });
    else if (edited.includes(table)) reasons.push({ kind: 'edited', table });
  }
  return reasons;
}

export function describeReason(reason: StaleReason): string {
  switch (reason.kind) {
    case 'not-done':
      return 'not done yet';
    case 'changed':
      return reason.part === 'refresh'
        ? 'asked to refresh'
        : `${describePart(reason.part)} changed`;
    case 'missing':
      return `the table ${reason.table} is missing`;
    case 'edited':
      return `${reason.table} was edited`;
  }
}
