import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { select, type Connection } from '#base/database';
import {
  CatalogModule,
  RunEvents,
  RunHistory,
  type Ending,
  type RunRequest,
} from '#engine/catalog';
import { DispatchModule, RunLog, RunService } from '#engine/dispatch';
import { InferenceWorkerModule } from '#engine/inference-worker';
import {
  INFERENCE_QUEUE,
  JobClient,
  localSite,
  Periodic,
  JobsModule,
  Queues,
  TASK_QUEUE,
  type Workspace,
} from '#engine/jobs';
import type { RunObserver } from '#engine/runs';
import { WorkerModule } from '#engine/worker';
import { getReady } from '#solvers/sampler';
import { enclosingTasks } from '#store/incremental';

@Module({ imports: [DispatchModule, WorkerModule, InferenceWorkerModule] })
class LocalEngineModule {}

export interface LocalEngine {
  walk(part: Omit<Parameters<RunService['walk']>[0], 'run' | 'db'>): Promise<Ending>;
  /** Records how the run ended. */
  close(status: Ending, summary: string): Promise<void>;
}

/**
 * The queue's schema is kept from run to run, since it takes a while to make. A run that leaves it
 * empty says so in the schema's comment.
 */
const QUEUE = 'dd_queue';

/** Jobs left by a killed run must not start again: the next run works out afresh what to do. */
async function dropOldQueues(db: Connection): Promise<void> {
  const schemas = await select<{ name: string; empty: boolean | null }>(
    db,
    `SELECT nspname AS name, obj_description(oid, 'pg_namespace') = 'empty' AS empty
     FROM pg_namespace WHERE nspname ~ '^${QUEUE}(_\\d+)?$'`,
  );
  for (const { name, empty } of schemas) {
    await db.query(empty ? `COMMENT ON SCHEMA ${name} IS NULL` : `DROP SCHEMA ${name} CASCADE`);
  }
}

const CANCEL_POLL_MS = 500;
const STARTING_MS = 150;

const both = (one: RunObserver, other: RunObserver): RunObserver => ({
  started: (...event) => [one, other].forEach((each) => each.started(...event)),
  progressed: (...event) => [one, other].forEach((each) => each.progressed(...event)),
  logged: (...event) => [one, other].forEach((each) => each.logged(...event)),
  finished: (...event) => [one, other].forEach((each) => each.finished(...event)),
});

/** The controller and both workers in this process. The caller holds the app's run lock on `db`. */
export async function startLocalEngine(
  db: Connection,
  workspace: Workspace,
  request: RunRequest,
): Promise<LocalEngine> {
  const outermost = enclosingTasks().length === 0;
  if (outermost) await dropOldQueues(db);
  // A run that a task starts has a queue of its own, or it could wait for its parent's worker.
  const queueSchema = outermost ? QUEUE : `${QUEUE}_${process.pid}`;
  const nest = await NestFactory.createApplicationContext(
    {
      module: LocalEngineModule,
      imports: [
        CatalogModule.forRoot(workspace.databaseUrl, { durable: false }),
        JobsModule.forRoot(
          { kind: 'postgres', url: workspace.databaseUrl, schema: queueSchema },
          { useFactory: () => localSite(workspace) },
        ),
      ],
    },
    { logger: false, abortOnError: false },
  );
  const jobs = nest.get(JobClient);
  jobs.getReady(TASK_QUEUE);
  const history = nest.get(RunHistory);
  if (outermost) await history.closeAbandoned();
  const run = await history.startLocalRun(workspace.folder, request);
  // The admin UI shows this run from the catalog, and cancels it there.
  const log = new RunLog(
    { id: run, databaseUrl: workspace.databaseUrl },
    nest.get(RunEvents),
    history,
  );
  const cancel = new AbortController();
  const polls = new Periodic('Runs', CANCEL_POLL_MS, async () => {
    if (await history.isCancelling(run)) cancel.abort();
  });
  void polls.now();
  return {
    walk({ observer, signal, ...part }) {
      // Most of a small run leaves a core idle, so we use it to start the sampler's threads.
      const infers = part.tasks.some(({ kind }) => kind === 'infer');
      const timer = setTimeout(() => {
        if (!infers) return;
        getReady();
        jobs.getReady(INFERENCE_QUEUE);
      }, STARTING_MS);
      return nest
        .get(RunService)
        .walk({
          ...part,
          run,
          db,
          observer: both(observer, log),
          signal: AbortSignal.any([signal, cancel.signal]),
        })
        .finally(() => clearTimeout(timer));
    },
    async close(status, summary) {
      await Promise.all([polls.stop(), log.close()]);
      await history.finishRun(run, status, log.clean(summary));
      const empty = outermost && status === 'succeeded';
      if (empty) await nest.get(Queues).empty();
      await nest.close();
      await db.query(
        empty
          ? `COMMENT ON SCHEMA ${QUEUE} IS 'empty'`
          : `DROP SCHEMA IF EXISTS ${queueSchema} CASCADE`,
      );
    },
  };
}
