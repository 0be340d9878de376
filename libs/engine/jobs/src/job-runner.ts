import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Job } from 'bullmq';
import { ConnectionPool, hideSecrets, isOutage, type Connection } from '#base/database';
import {
  describeError,
  renderDiagnostic,
  SourceError,
  UserError,
  type Progress,
  type SourceFile,
} from '#base/diagnostics';
import { RunHistory, type TaskEntity } from '#engine/catalog';
import { digest, staleReasons, type Fingerprint, type Task } from '#language/plan';
import { displaceEarlierAttempts, exclusively, readState } from '#store/incremental';
import { Cancellations } from './cancellations.js';
import { JobReporter, storable } from './job-reporter.js';
import type { AnyJob, JobReport } from './jobs.js';
import { plainOutcome } from './outcome.js';
import { Site, type Workspace } from './workspace.js';

/** What a handler works with. */
export interface JobContext {
  readonly workspace: Workspace;
  /** This job's own connection to the app's database. */
  readonly db: Connection;
  /** For a second one. */
  readonly pool: ConnectionPool;
  readonly fingerprint: Fingerprint;
  readonly signal: AbortSignal;
  readonly progress: (progress: Progress) => void;
  readonly log: (line: string) => void;
}

type Handler = (task: Task, context: JobContext) => Promise<unknown>;

function explain(error: unknown, source: SourceFile | null | undefined): string {
  if (!(error instanceof SourceError) || !source) return describeError(error);
  const { message, range, hint } = error;
  return renderDiagnostic({ severity: 'error', code: 'run-time', message, range, hint }, source);
}

/** An earlier attempt may be frozen with its locks held, or may have committed and not said so. */
async function once(
  job: AnyJob,
  task: Task,
  context: JobContext,
  handle: Handler,
): Promise<unknown> {
  const { db } = context;
  const part = JSON.stringify({ ...job.data, taskId: null, lane: null, brief: null });
  await displaceEarlierAttempts(db, digest([task.name, job.name, part]));
  // What a crash of the server loses is done again. The run's last write waits for the disk.
  // Our statements with parameters are small, and would each be planned again for their values.
  await db.query('SET synchronous_commit = off; SET plan_cache_mode = force_generic_plan');
  if (job.name !== 'run') return handle(task, context);
  return exclusively(db, task, async () => {
    const stale = staleReasons(task, await readState(db, [task])).length > 0;
    return stale ? handle(task, context) : plainOutcome('already done');
  });
}

/** What every worker does around a job: finds its task, connects, reports, and words a failure. */
@Injectable()
export class JobRunner implements OnApplicationShutdown {
  private readonly pool = new ConnectionPool();

  constructor(
    private readonly history: RunHistory,
    private readonly site: Site,
    private readonly cancellations: Cancellations,
  ) {}

  run(job: Job & AnyJob, handle: Handler): Promise<JobReport> {
    const { taskId } = (job as AnyJob).data;
    return this.cancellations.during(taskId, async (stop) => {
      const reporter = new JobReporter(job);
      const work = { worker: this.site.worker.id, milliseconds: 0 };
      let task: TaskEntity | undefined;
      try {
        task = await this.history.findTask(taskId);
        if (task.stopping) stop.abort();
        const timed: Handler = (task, context) => {
          const started = performance.now();
          return handle(task, context).finally(
            () => (work.milliseconds = performance.now() - started),
          );
        };
        const result = await this.perform(job, task, timed, reporter, stop);
        return { ...work, logEntries: await reporter.finish(), kind: 'done', result };
      } catch (error) {
        if (process.env.DEEPDIVE_DEBUG) console.error(error);
        const reason = storable(
          hideSecrets(explain(error, task?.run.source), task?.run.databaseUrl),
        );
        // A handler that gives up in the middle of a COPY closes its connection itself.
        const lost = !(error instanceof UserError) && isOutage(stop.signal.reason);
        const interrupted = lost || isOutage(error);
        return {
          ...work,
          logEntries: await reporter.finish(),
          kind: interrupted ? 'interrupted' : 'failed',
          reason,
        };
      }
    });
  }

  onApplicationShutdown(): Promise<void> {
    return this.pool.close();
  }

  private perform(
    job: AnyJob,
    task: TaskEntity,
    handle: Handler,
    reporter: JobReporter,
    stop: AbortController,
  ): Promise<unknown> {
    const { definition, fingerprint } = task;
    const [{ signal }, { pool }, { progress }] = [stop, this, reporter];
    const log = (line: string): void => reporter.log(hideSecrets(line, task.run.databaseUrl));
    // Without its connection a job can commit nothing, so its processes should not go on.
    const lost = (error: Error): void => stop.abort(error);
    return this.site.withWorkspace(task, (workspace) =>
      pool.lend(
        workspace.databaseUrl,
        (db) => {
          const context = { workspace, db, pool, fingerprint, signal, progress, log };
          db.once('error', lost);
          return once(job, definition, context, handle).finally(() => db.off('error', lost));
        },
        signal,
      ),
    );
  }
}
