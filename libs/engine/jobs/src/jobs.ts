import type { Backlog, RowRange } from '#store/incremental';

export const TASK_QUEUE = 'tasks';
export const INFERENCE_QUEUE = 'inference';

export const taggedQueue = (tag: string): string => `${TASK_QUEUE}.${tag}`;
export const tagOf = (queue: string): string | undefined => queue.split('.')[1];

/** What a worker says of a job. One that was `interrupted` by an outage is tried again. */
export type JobReport = {
  readonly worker: string;
  readonly milliseconds: number;
  readonly logEntries: number;
} & (
  | { readonly kind: 'done'; readonly result: unknown }
  | { readonly kind: 'failed' | 'interrupted'; readonly reason: string }
);

/** What a task made. */
export interface TaskOutcome {
  /** One line for the user. */
  readonly summary: string;
  /** How many rows it computed, and how many it kept from its last run. */
  readonly computed: number;
  readonly reused: number;
}

/** What a sharded task needs done before it can go on. */
export interface ShardRound {
  /** Identifies this partition of the graph, so that a step meant for an older one is ignored. */
  readonly basis: string;
  readonly round: number;
  /** The shards that have yet to take their step. */
  readonly steps: readonly number[];
  readonly fraction: number;
}

export type BatchOutcome =
  /** `flowing` is the milliseconds from the batch's first result to its end, if it had a result. */
  | { readonly kind: 'done'; readonly rows: number; readonly flowing?: number }
  /** Nothing was kept. `suspect` is the row that the UDF was on, if it said. */
  | { readonly kind: 'failed'; readonly suspect?: number }
  /** The batch was one row, which is now set aside. */
  | { readonly kind: 'bad-row'; readonly error: string };

/** A job's name fixes its data and its result. Jobs carry ids and numbers, never rows. */
interface Jobs {
  /**
   * Runs a whole task. For a sharded task, it does the work before, between and after the rounds.
   */
  run: { data: object; result: TaskOutcome | ShardRound };
  shard: { data: { basis: string; round: number; shard: number }; result: void };
  'begin-udf': { data: object; result: Backlog };
  'udf-batch': { data: { cache: number; range: RowRange; lane: number }; result: BatchOutcome };
  /** Its result is the number of rows in the task's input. */
  'finish-udf': { data: { cache: number }; result: number };
}

export type JobName = keyof Jobs;
export type JobData<Name extends JobName> = Jobs[Name]['data'] & { readonly taskId: number };
export type JobResult<Name extends JobName> = Jobs[Name]['result'];

/** Any job, told apart by its name. */
export type AnyJob = { [Name in JobName]: { name: Name; data: JobData<Name> } }[JobName];
