import { UserError } from '#base/diagnostics';
import { INFERENCE_QUEUE, type JobClient, type JobWatcher, type TaskOutcome } from '#engine/jobs';

/** A task starts again when the database loses its shards, or its inputs are edited under it. */
const MOST_STARTS = 8;

/**
 * Runs a task on the inference workers. One that is sharded answers with the steps of a round, which
 * go out at once, and is then asked again. `cancel` stops the steps that are under way.
 */
export async function dispatchInference(
  jobs: JobClient,
  taskId: number,
  watcher: JobWatcher,
  cancel: () => void,
): Promise<TaskOutcome> {
  for (let starts = 0, last = Infinity; ;) {
    const answer = await jobs.run(INFERENCE_QUEUE, 'run', { taskId }, watcher);
    if (!('steps' in answer)) return answer;
    const { basis, round, fraction, steps } = answer;
    if (round <= last && ++starts > MOST_STARTS)
      throw new UserError(`gave up after its shards were cut ${MOST_STARTS} times`);
    last = round;
    watcher.progress({ unit: 'rounds', done: round, fraction });
    const faults: unknown[] = [];
    await Promise.all(
      steps.map((shard) =>
        jobs
          .run(INFERENCE_QUEUE, 'shard', { taskId, basis, round, shard }, watcher)
          .catch((error: unknown) => {
            faults.push(error);
            cancel();
          }),
      ),
    );
    if (faults.length > 0) throw faults[0];
  }
}
