import { Injectable } from '@nestjs/common';
import { JobClient, Site, TASK_QUEUE, type JobWatcher, type TaskOutcome } from '#engine/jobs';
import type { Task } from '#language/plan';
import { dispatchInference } from './inference-dispatch.js';
import { UdfDispatch } from './udf-dispatch.js';

/** Turns one stale task into jobs, and waits for them. */
@Injectable()
export class Dispatcher {
  constructor(
    private readonly jobs: JobClient,
    private readonly site: Site,
  ) {}

  /** `cancel` stops the task's other jobs, once one has failed. */
  async dispatch(
    taskId: number,
    task: Task,
    watcher: JobWatcher,
    cancel: () => void,
  ): Promise<TaskOutcome> {
    const { jobs, site } = this;
    if (['learn', 'infer', 'map', 'reason'].includes(task.kind))
      return dispatchInference(jobs, taskId, watcher, cancel);
    // Only inference workers answer with a round.
    if (task.kind !== 'udf')
      return (await jobs.run(TASK_QUEUE, 'run', { taskId }, watcher)) as TaskOutcome;
    const backlog = await jobs.run(TASK_QUEUE, 'begin-udf', { taskId }, watcher);
    return new UdfDispatch(jobs, site, taskId, task, backlog, watcher).run(cancel);
  }
}
