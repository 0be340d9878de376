import { InjectQueue } from '@nestjs/bullmq';
import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import { Queue, QueueEvents } from 'bullmq';
import { UserError } from '#diagnostics';
import {
  INFERENCE_QUEUE,
  TASK_QUEUE,
  type JobData,
  type JobName,
  type JobResult,
  type Progress,
  type QueueName,
} from './jobs.js';

// On PostgreSQL an event that commits out of order is never delivered, so events only wake us.
const POLL_MS = 500;

export interface JobWatcher {
  readonly progress: (progress: Progress) => void;
  readonly log: (line: string) => void;
}

/** Queues jobs, and follows each to its end. */
@Injectable()
export class JobClient implements BeforeApplicationShutdown {
  private readonly queues: Record<QueueName, Queue>;
  private readonly events: QueueEvents[];
  private readonly wakers = new Map<string, () => void>();

  constructor(
    @InjectQueue(TASK_QUEUE) tasks: Queue,
    @InjectQueue(INFERENCE_QUEUE) inference: Queue,
  ) {
    this.queues = { tasks, inference };
    this.events = [tasks, inference].map((queue) => {
      const events = new QueueEvents(queue.name, { connection: queue.opts.connection });
      const wake = ({ jobId }: { jobId: string }): void =>
        this.wakers.get(`${queue.name}/${jobId}`)?.();
      // A lost connection shows in the next poll.
      queue.on('error', () => {});
      events.on('error', () => {});
      return events.on('progress', wake).on('completed', wake).on('failed', wake);
    });
  }

  async run<Name extends JobName>(
    queueName: QueueName,
    name: Name,
    data: JobData<Name>,
    watcher: JobWatcher,
  ): Promise<JobResult<Name>> {
    const queue = this.queues[queueName];
    const id = (await queue.add(name, data)).id!;
    const key = `${queueName}/${id}`;
    let logEntries = 0;
    let timer: NodeJS.Timeout | undefined;
    try {
      for (;;) {
        const woken = new Promise<void>((resolve) => {
          this.wakers.set(key, resolve);
          timer = setTimeout(resolve, POLL_MS);
        });
        const job = await queue.getJob(id);
        if (!job) throw new UserError('its job vanished from the queue', { hint: 'run it again' });
        const { logs } = await queue.getJobLogs(id, logEntries);
        logEntries += logs.length;
        for (const line of logs.flatMap((entry) => entry.split('\n'))) watcher.log(line);
        if (typeof job.progress === 'object') watcher.progress(job.progress as Progress);
        if (job.finishedOn && job.failedReason) throw new UserError(job.failedReason);
        if (job.finishedOn) return job.returnvalue as JobResult<Name>;
        await woken;
        clearTimeout(timer);
      }
    } finally {
      clearTimeout(timer);
      this.wakers.delete(key);
    }
  }

  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all(this.events.map((events) => events.close()));
  }
}
