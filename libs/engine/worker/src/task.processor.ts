import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Job } from 'bullmq';
import { forRule } from '#base/database';
import {
  JobRunner,
  JobServer,
  Site,
  taggedQueue,
  TASK_QUEUE,
  type AnyJob,
  type JobContext,
} from '#engine/jobs';
import type { Task, UdfTask } from '#language/plan';
import { beginUdfTask, finishUdfTask } from '#store/incremental';
import { derive } from './handlers/derive.js';
import { factors, variables } from './handlers/ground.js';
import { labels } from './handlers/labels.js';
import { load } from './handlers/load.js';
import { plots } from './handlers/plots.js';
import { reports } from './handlers/reports.js';
import { script } from './handlers/script.js';
import { runBatch } from './handlers/udf-batch.js';

function handleUdf(job: AnyJob, task: UdfTask, context: JobContext): Promise<unknown> {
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

function handle(job: AnyJob, task: Task, context: JobContext): Promise<unknown> {
  switch (task.kind) {
    case 'script':
      return script(task, context);
    case 'load':
      return load(task, context);
    case 'labels':
      return labels(task, context);
    case 'reports':
      return reports(task, context);
    case 'udf':
      return handleUdf(job, task, context);
    case 'derive':
      return derive(task, context);
    case 'variables':
      return variables(task, context);
    case 'factors':
      return factors(task, context);
    case 'plots':
      return plots(task, context);
    case 'learn':
    case 'infer':
    case 'map':
    case 'reason':
      throw new Error(`${task.name} is for an inference worker`);
  }
}

@Injectable()
export class TaskProcessor implements OnApplicationBootstrap {
  constructor(
    private readonly server: JobServer,
    private readonly runner: JobRunner,
    private readonly site: Site,
  ) {}

  onApplicationBootstrap(): void {
    const { worker, processes } = this.site;
    for (const queue of [TASK_QUEUE, ...worker.tags.map(taggedQueue)]) {
      this.server.serve(queue, processes, (job: Job & AnyJob) =>
        this.runner.run(job, (task, context) => handle(job, task, context)),
      );
    }
  }
}
