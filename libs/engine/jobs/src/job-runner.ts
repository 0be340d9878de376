import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Job } from 'bullmq';
import { ConnectionPool, hideSecrets, isOutage } from '#base/database';
import {
  describeError,
  renderDiagnostic,
  SourceError,
  UserError,
  type SourceFile,
} from '#base/diagnostics';
import { RunHistory, type TaskEntity } from '#engine/catalog';
import { digest, type Task } from '#language/plan';
import {
  displaceEarlierAttempts,
  exclusively,
  findStale,
  requireCurrentState,
} from '#store/incremental';
import { Cancellations } from './cancellations.js';
import type { Handler, Handlers, JobContext } from './handlers.js';
import { JobReporter, storable } from './job-reporter.js';
import type { AnyJob, JobReport } from './jobs.js';
import { plainOutcome } from './outcome.js';
import { Site } from './workspace.js';

type AnyHandler = Handler<Task, unknown>;

function handlerFor(
  task: Task,
  handlers: Partial<Record<string, Handler<never, unknown>>>,
): AnyHandler {
  if (handlers[task.kind]) return handlers[task.kind] as AnyHandler;
  throw new UserError(`this worker cannot run ${task.name}, whose kind is ${task.kind}`, {
    hint: 'run the same version of deepdive-ts on the controller and on every worker',
  });
}

function explain(error: unknown, source: SourceFile | null | undefined): string {
  if (!(error instanceof SourceError) || !source) return describeError(error);
  const { message, range, hint } = error;
  return renderDiagnostic({ severity: 'error', code: 'run-time', message, range, hint }, source);
}

/**
 * Runs a job so that it takes effect once. An earlier attempt may be frozen with its locks held, so
 * it is ended. Or it may have committed without reporting, so a task that is fresh is not run.
 */
async function once(
  job: AnyJob,
  task: Task,
  context: JobContext,
  handle: AnyHandler,
): Promise<unknown> {
  const { db } = context;
  await requireCurrentState(db);
  const part = JSON.stringify({ ...job.data, taskId: null, lane: null });
  await displaceEarlierAttempts(db, digest([task.name, job.name, part]));
  // Commits need not wait for the disk: a task that a crash loses is simply run again, and the
  // run's last write does wait. Generic plans save planning our small statements at each use.
  await db.query('SET synchronous_commit = off; SET plan_cache_mode = force_generic_plan');
  if (job.name !== 'run') return handle(task, context, job);
  return exclusively(db, task, async () => {
    const stale = (await findStale(db, [task])).length > 0;
    return stale ? handle(task, context, job) : plainOutcome('already done');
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

  run(
    job: Job & AnyJob,
    handlers: Handlers<'worker'> | Handlers<'inference-worker'>,
  ): Promise<JobReport> {
    const { taskId } = (job as AnyJob).data;
    return this.cancellations.during(taskId, async (stop) => {
      const reporter = new JobReporter(job);
      const work = { worker: this.site.worker.id, milliseconds: 0 };
      let task: TaskEntity | undefined;
      try {
        task = await this.history.findTask(taskId);
        if (task.stopping) stop.abort();
        const handle = handlerFor(task.definition, handlers);
        const timed: AnyHandler = (task, context) => {
          const started = performance.now();
          return handle(task, context, job).finally(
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
        // A handler that fails in the middle of a COPY closes its own connection. That is not an
        // outage.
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
    handle: AnyHandler,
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
