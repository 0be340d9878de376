import { forRule } from '#base/database';
import type { AnyJob, BatchOutcome, JobContext } from '#engine/jobs';
import type { UdfTask } from '#language/plan';
import { beginUdfTask, finishUdfTask, type Backlog } from '#store/incremental';
import { runBatch } from './udf-batch.js';

/** A UDF task has several jobs: one finds the rows to run, many run them, and one publishes. */
export function udf(
  task: UdfTask,
  context: JobContext,
  job: AnyJob,
): Promise<Backlog | BatchOutcome | number> {
  const { db } = context;
  switch (job.name) {
    case 'begin-udf':
      return forRule(task.input.range, () => beginUdfTask(db, task));
    case 'udf-batch':
      return runBatch(task, job.data, context);
    case 'finish-udf':
      return finishUdfTask(db, task, job.data.cache);
    case 'run':
    case 'shard':
      throw new Error(`${task.name} runs in batches`);
  }
}
