import { Injectable } from '@nestjs/common';
import { JobClient, Site, TASK_QUEUE, type JobWatcher, type TaskOutcome } from '#engine/jobs';
import { kindOf, type Task } from '#language/plan';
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
    if (kindOf(task).runsOn === 'inference-worker')
      return dispatchInference(jobs, taskId, watcher, cancel);
    // Only an inference worker answers with a round of shards, so this answer is an outcome.
    if (task.kind !== 'udf')
      return (await jobs.run(TASK_QUEUE, 'run', { taskId }, watcher)) as TaskOutcome;
    const backlog = await jobs.run(TASK_QUEUE, 'begin-udf', { taskId }, watcher);
    return new UdfDispatch(jobs, site, taskId, task, backlog, watcher).run(cancel);
  }
}
