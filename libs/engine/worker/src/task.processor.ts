import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Job } from 'bullmq';
import {
  JobRunner,
  JobServer,
  Site,
  taggedQueue,
  TASK_QUEUE,
  type AnyJob,
  type Handlers,
} from '#engine/jobs';
import { derive } from './handlers/derive.js';
import { factors, variables } from './handlers/ground.js';
import { labels } from './handlers/labels.js';
import { load } from './handlers/load.js';
import { plots } from './handlers/plots.js';
import { reports } from './handlers/reports.js';
import { script } from './handlers/script.js';
import { udf } from './handlers/udf.js';

const HANDLERS: Handlers<'worker'> = {
  script,
  load,
  labels,
  reports,
  udf,
  derive,
  variables,
  factors,
  plots,
};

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
      this.server.serve(queue, processes, (job: Job & AnyJob) => this.runner.run(job, HANDLERS));
    }
  }
}
