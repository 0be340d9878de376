import { Injectable } from '@nestjs/common';
import { counted } from '#diagnostics';
import type { Task, UdfTask } from '#plan';
import {
  Cancellations,
  INFERENCE_QUEUE,
  JobClient,
  TASK_QUEUE,
  Workspace,
  type JobWatcher,
} from '#queue';

/** Turns one stale task into jobs, and waits for them. */
@Injectable()
export class Dispatcher {
  constructor(
    private readonly jobs: JobClient,
    private readonly cancellations: Cancellations,
    private readonly workspace: Workspace,
  ) {}

  /** Resolves to what the task made, in words. */
  dispatch(taskId: number, task: Task, watcher: JobWatcher): Promise<string> {
    if (task.kind === 'udf') return this.dispatchBatches(taskId, task, watcher);
    const queue = task.kind === 'learn' || task.kind === 'infer' ? INFERENCE_QUEUE : TASK_QUEUE;
    return this.jobs.run(queue, 'run', { taskId }, watcher);
  }

  private async dispatchBatches(
    taskId: number,
    task: UdfTask,
    watcher: JobWatcher,
  ): Promise<string> {
    const { processes } = this.workspace;
    const begun = await this.jobs.run(TASK_QUEUE, 'begin-udf', { taskId, processes }, watcher);
    const waiting = [...begun.batches];
    let done = waiting.reduce((rows, { from, to }) => rows - (to - from), begun.rows);
    const failures: unknown[] = [];

    const takeBatches = async (): Promise<void> => {
      for (let batch = waiting.shift(); batch && failures.length === 0; batch = waiting.shift()) {
        let doneInBatch = 0;
        const progress = ({ done: rows }: { done: number }): void => {
          done += rows - doneInBatch;
          doneInBatch = rows;
          watcher.progress({ unit: 'rows', done, fraction: done / begun.rows });
        };
        try {
          await this.jobs.run(TASK_QUEUE, 'udf-batch', { taskId, batch }, { ...watcher, progress });
          progress({ done: batch.to - batch.from });
        } catch (error) {
          failures.push(error);
          this.cancellations.cancel(taskId);
        }
      }
    };
    const width = Math.min(processes, task.parallelism ?? Infinity);
    await Promise.all(Array.from({ length: width }, takeBatches));
    if (failures.length > 0) throw failures[0];
    await this.jobs.run(TASK_QUEUE, 'finish-udf', { taskId }, watcher);
    return `read ${counted(begun.rows, 'row')}`;
  }
}
