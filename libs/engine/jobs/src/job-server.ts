import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Worker, type Job } from 'bullmq';
import { ignoreErrors } from './by-queue.js';
import { Queues } from './queues.js';
import { Site } from './workspace.js';

/** The queues that this process takes jobs from. At shutdown it finishes those that it has. */
@Injectable()
export class JobServer implements OnModuleDestroy {
  readonly workers: Worker[] = [];
  busy = 0;
  jobsDone = 0;
  draining = false;

  constructor(
    private readonly queues: Queues,
    private readonly site: Site,
  ) {}

  serve<T extends Job>(
    queue: string,
    concurrency: number,
    process: (job: T) => Promise<unknown>,
  ): void {
    const lease = this.site.lease * 1000;
    const counted = async (job: Job): Promise<unknown> => {
      this.busy++;
      try {
        return await process(job as T);
      } finally {
        this.busy--;
        this.jobsDone++;
      }
    };
    const worker = new Worker(queue, counted, {
      ...this.queues.options,
      concurrency,
      lockDuration: lease,
      // BullMQ may take two of these intervals to notice that a lease has run out.
      stalledInterval: lease / 8,
      // BullMQ does not retry a stalled job. The controller does, as it must for one that the queue
      // lost.
      maxStalledCount: 0,
    });
    this.workers.push(ignoreErrors(worker));
  }

  async onModuleDestroy(): Promise<void> {
    this.draining = true;
    await Promise.all(this.workers.map((worker) => worker.close()));
  }
}
