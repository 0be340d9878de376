import type { Range } from '#base/diagnostics';
import type { Column } from '#base/sql';
import type { Program, Relation, Select } from '#language/ddlog';
import type { AppDescription } from './app-description.js';
import type { Fingerprint } from './fingerprint.js';

/** What tasks of every kind have. A task is plain data: it reaches a worker as JSON. */
export interface TaskBase {
  readonly kind: string;
  readonly name: string;
  /** The part of its fingerprint that the app's files decide. */
  readonly definition: Fingerprint;
  /** The tables that it reads and writes. */
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  /** Tasks whose private output, which is in no user's table, it reads. */
  readonly uses: readonly string[];
  /** The variable relations whose saved verdicts it reads. */
  readonly verdictsOn?: readonly string[];
  /** Every task that must be done first. */
  readonly needs: readonly string[];
}

/** A task before the planner has added the writers of the tables that it reads to its `needs`. */
export type Draft<T extends TaskBase = TaskBase> = Omit<T, 'needs'> & {
  readonly needs?: readonly string[];
};

export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
}

export type WorkerRole = 'worker' | 'inference-worker';

/** All that the engine knows of a kind of task, except how to run one: that is its worker's handler. */
export interface TaskKind<T extends TaskBase, Role extends WorkerRole> {
  readonly runsOn: Role;
  /**
   * - `input`: rows from outside. Users may edit them, and the edits stay.
   * - `relation`: a relation that is computed. An edit makes the task stale, unless it is pinned.
   * - `result`: anything else. It can be pinned only after it has run.
   */
  readonly makes: 'input' | 'relation' | 'result';
  /**
   * Which of the app's files a worker of a fleet fetches for it.
   * - `code`: all but the input data, and then the inputs that its `definition` names.
   * - `private-copy`: all of them, in a folder that no other task uses, since it may write there.
   */
  appFiles(task: T): 'none' | 'code' | 'all' | 'private-copy';
  /** Whether it runs only when it is named as a target. */
  readonly onDemand?: boolean;

  /** The task that writes a relation's table, if this kind is the one to do that. */
  fill?(app: AppDescription, relation: Relation): Draft<T> | undefined;
  /** Its tasks that fill no relation. `earlier` is what a whole run has in it so far. */
  plan?(app: AppDescription, earlier: readonly Draft[]): Draft<T>[];

  /** Whether `--refresh` runs it again. */
  isRefreshed?(task: T): boolean;
  /** The rules that it runs. The UI shows them, and the columns that they join are indexed. */
  queries?(task: T): readonly Select[];
  /** For the UI: the files that it loads, or the programs that it runs. */
  programs?(task: T): string[];
  /** For the UI: its statements in app.ddlog, besides its queries and the relations that it writes. */
  statements?(task: T, program: Program): Range[];
}
