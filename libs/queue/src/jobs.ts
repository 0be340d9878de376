import type { Batch, UnfinishedBatches } from '#incremental';

export const TASK_QUEUE = 'tasks';
export const INFERENCE_QUEUE = 'inference';

export type QueueName = typeof TASK_QUEUE | typeof INFERENCE_QUEUE;

/** A job's name fixes its data and its result. Jobs carry ids and numbers, never rows. */
interface Jobs {
  /** A whole task. Its result says, for people, what it made. */
  run: { data: object; result: string };
  'begin-udf': { data: { processes: number }; result: UnfinishedBatches };
  'udf-batch': { data: { batch: Batch }; result: null };
  'finish-udf': { data: object; result: null };
}

export type JobName = keyof Jobs;
export type JobData<Name extends JobName> = Jobs[Name]['data'] & { readonly taskId: number };
export type JobResult<Name extends JobName> = Jobs[Name]['result'];

/** Any job, told apart by its name. */
export type AnyJob = { [Name in JobName]: { name: Name; data: JobData<Name> } }[JobName];

export interface Progress {
  readonly unit: 'rows' | 'epochs';
  readonly done: number;
  /** How much of the work that is, from 0 to 1, where it is known. */
  readonly fraction?: number;
}
