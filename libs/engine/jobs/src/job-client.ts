import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import { QueueEvents, type Queue } from 'bullmq';
import { describeError, UserError, type Progress } from '#base/diagnostics';
import { ByQueue } from './by-queue.js';
import {
  INFERENCE_QUEUE,
  tagOf,
  type JobData,
  type JobName,
  type JobReport,
  type JobResult,
} from './jobs.js';
import { Queues } from './queues.js';
import { Site } from './workspace.js';

// On PostgreSQL, an event that commits out of order is never delivered. So we poll for a job's
// state, and an event only cuts the wait short.
const POLL_MS = 500;
const MOST_ATTEMPTS = 8;
/** How long a job that is under way gets to stop, before the run ends without it. */
const STOPPING_MS = 10_000;
const KEPT = { age: 3600, count: 10_000 };

/** Seconds to wait after so many attempts have been lost. */
export const backOff = (attempts: number): number => Math.min(2 ** attempts / 4, 30);

export interface JobWatcher {
  readonly signal: AbortSignal;
  readonly progress: (progress: Progress) => void;
  readonly log: (line: string) => void;
  /** Who ran a job, and for how long. */
  readonly worked: (worker: string, milliseconds: number) => void;
}

type Attempt = JobReport | { readonly kind: 'lost'; readonly reason: string };

/** Queues jobs, follows each to its end, and queues it again if it is lost on the way. */
@Injectable()
export class JobClient implements BeforeApplicationShutdown {
  private readonly events = new ByQueue((queue) => this.listen(queue));
  private readonly wakers = new Map<string, (report?: JobReport) => void>();
  private readonly told = new WeakSet<AbortSignal>();

  constructor(
    private readonly queues: Queues,
    private readonly site: Site,
  ) {}

  async run<Name extends JobName>(
    queue: string,
    name: Name,
    data: JobData<Name>,
    watcher: JobWatcher,
  ): Promise<JobResult<Name>> {
    const { signal } = watcher;
    for (let attempts = 1; ; attempts++) {
      signal.throwIfAborted();
      const attempt = await this.attempt(this.queues.get(queue), name, data, watcher).catch(
        (error: unknown): Attempt => ({ kind: 'lost', reason: describeError(error) }),
      );
      if (attempt.kind !== 'lost') watcher.worked(attempt.worker, attempt.milliseconds);
      if (attempt.kind === 'done') return attempt.result as JobResult<Name>;
      signal.throwIfAborted();
      if (attempt.kind === 'failed') throw new UserError(attempt.reason);
      if (attempts === MOST_ATTEMPTS)
        throw new UserError(`gave up after ${attempts} attempts: ${attempt.reason}`);
      watcher.log(
        `warning: ${attempt.reason.split('\n')[0]}; trying again in ${backOff(attempts)} s`,
      );
      await sleep(1000 * backOff(attempts), undefined, { signal });
    }
  }

  /** Connects to a queue before its first job, which would otherwise wait for that. */
  getReady(queue: string): void {
    this.queues.get(queue);
    this.events.get(queue);
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.events.close();
  }

  private listen(queue: string): QueueEvents {
    const events = new QueueEvents(queue, this.queues.options);
    const wake = ({ jobId }: { jobId: string }): void => this.wakers.get(jobId)?.();
    events.on('completed', ({ jobId, returnvalue }) =>
      this.wakers.get(jobId)?.(returnvalue as JobReport),
    );
    return events.on('progress', wake).on('failed', wake);
  }

  private async attempt(
    queue: Queue,
    name: string,
    data: object,
    watcher: JobWatcher,
  ): Promise<Attempt> {
    // We choose the id, because Redis would start numbering jobs from 1 again if it lost its data.
    const jobId = randomUUID();
    const nextNews = (): Promise<JobReport | undefined> =>
      new Promise((resolve) => {
        const timer = setTimeout(resolve, POLL_MS, undefined).unref();
        this.wakers.set(jobId, (report) => {
          clearTimeout(timer);
          resolve(report);
        });
      });
    let [logEntries, polls, stopBy] = [0, 0, Infinity];
    try {
      await this.events.get(queue.name).waitUntilReady();
      let news = nextNews();
      await queue.add(name, data, { jobId, removeOnComplete: KEPT, removeOnFail: KEPT });
      for (;;) {
        const report = await news;
        if (report?.logEntries === logEntries) return report;
        news = nextNews();
        const job = await queue.getJob(jobId);
        if (!job) return { kind: 'lost', reason: 'the queue lost its job' };
        const { logs } = await queue.getJobLogs(jobId, logEntries);
        logEntries += logs.length;
        for (const line of logs.flatMap((entry) => entry.split('\n'))) watcher.log(line);
        if (typeof job.progress === 'object') watcher.progress(job.progress as Progress);
        if (job.finishedOn && !job.failedReason) return job.returnvalue as JobReport;
        if (job.finishedOn) {
          const stalled = job.failedReason.includes('stalled');
          return { kind: 'lost', reason: stalled ? 'its worker fell silent' : job.failedReason };
        }
        if (watcher.signal.aborted) {
          stopBy = Math.min(stopBy, Date.now() + STOPPING_MS);
          if (Date.now() >= stopBy || (await queue.remove(jobId)))
            return { kind: 'lost', reason: 'stopped' };
        } else if (++polls % 4 === 0) await this.noteIfUnserved(queue.name, watcher);
      }
    } finally {
      this.wakers.get(jobId)?.();
      this.wakers.delete(jobId);
    }
  }

  private async noteIfUnserved(queue: string, { signal, log }: JobWatcher): Promise<void> {
    if ((await this.site.slots(queue)) > 0 || this.told.has(signal)) return;
    this.told.add(signal);
    const tag = tagOf(queue);
    const wanted = tag
      ? `a worker with the tag ${tag}, and none offers it; start one with DEEPDIVE_WORKER_TAGS=${tag}`
      : `a worker, and there is none; start \`deepdive ${queue === INFERENCE_QUEUE ? 'inference-' : ''}worker\``;
    log(`waiting for ${wanted}`);
  }
}
