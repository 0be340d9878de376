import { Injectable, Logger } from '@nestjs/common';
import { isOutage, withConnection, type Connection } from '#base/database';
import { describeError, ReportedError } from '#base/diagnostics';
import { linkedFolder, RunEvents, RunHistory, type Ending, type RunEntity } from '#engine/catalog';
import { RunLog, RunService } from '#engine/dispatch';
import { Checkouts } from '#engine/fleet';
import { prepareRun, runInStages } from '#engine/runs';
import { PLOTS_TASK } from '#language/plan';
import { readPlots } from '#store/grounding';
import { prepareState, takeRunLock } from '#store/incremental';
import { savePlots } from '#store/project';
import { keepAlive } from './keep-alive.js';
import { Webhooks } from './webhooks.js';

/** A run fails after this many attempts in a row that finish no task. */
const MOST_ATTEMPTS = 8;

export interface Signals {
  /** Somebody asked for the run to stop. */
  readonly cancel: AbortSignal;
  /**
   * This controller is stopping or has lost its claim, so it must leave the run for another to
   * resume.
   */
  readonly release: AbortSignal;
}

/**
 * Starts or resumes a submitted run. After an outage the run stays unfinished, to be tried again.
 */
@Injectable()
export class RunDriver {
  private readonly logger = new Logger('Runs');

  constructor(
    private readonly history: RunHistory,
    private readonly events: RunEvents,
    private readonly checkouts: Checkouts,
    private readonly walker: RunService,
    private readonly webhooks: Webhooks,
  ) {}

  async drive(run: RunEntity, { cancel, release }: Signals): Promise<void> {
    const log = new RunLog(run, this.events, this.history);
    const signal = AbortSignal.any([cancel, release]);
    const { id, app } = run;
    const began = run.startedAt?.getTime() ?? Date.now();
    this.logger.log({ event: 'run started', run: id, app });
    let ending: [Ending, string] | undefined;
    try {
      await this.history.closeAbandoned(id);
      if (run.startedAt && !cancel.aborted) log.note('going on after an interruption');
      if (run.attempts > MOST_ATTEMPTS) throw new Error(`gave up after ${MOST_ATTEMPTS} attempts`);
      const status = await withConnection(
        run.databaseUrl!,
        (db) => this.attempt(db, run, log, signal),
        signal,
      );
      ending = [status, log.tally.summary(status, Date.now() - began)];
    } catch (error) {
      const reason = describeError(error);
      if (cancel.aborted) ending = ['cancelled', log.tally.summary('cancelled', 0)];
      else if (isOutage(error) && run.attempts < MOST_ATTEMPTS)
        log.note(`warning: ${reason.split('\n')[0]}`);
      else
        ending = [
          'failed',
          log.clean(error instanceof ReportedError ? reason : `error: ${reason}`),
        ];
    }
    await log.close();
    if (!ending || (release.aborted && ending[0] !== 'succeeded')) {
      // Progress resets the count of attempts, so a long run can survive any number of outages.
      if (log.tally.succeeded > 0 || release.aborted)
        await this.history.updateRun(id, { attempts: 0 });
      return this.logger.warn({ event: 'run interrupted', run: id, app });
    }
    await this.history.finishRun(id, ...ending);
    this.logger.log({ event: `run ${ending[0]}`, run: id, app });
    if (ending[0] === 'failed') await this.webhooks.tellOfFailure(id);
  }

  private async attempt(
    db: Connection,
    run: RunEntity,
    log: RunLog,
    outer: AbortSignal,
  ): Promise<Ending> {
    // The run lock is held by this connection, so the run must stop if the connection is lost.
    const lost = new AbortController();
    db.once('error', (error) => lost.abort(error));
    const signal = AbortSignal.any([outer, lost.signal]);
    await keepAlive(db);
    await prepareState(db);
    await takeRunLock(db, () => log.note('waiting for another run of this app to end…'));
    const replan = (): ReturnType<Checkouts['plan']> => this.checkouts.plan(run.app, run.bundle!);
    const app = await replan();
    if (!run.prepared) {
      app.warnings.forEach(log.note);
      await prepareRun(db, app, run.request, log.note);
      await this.history.updateRun(run.id, { prepared: true });
    }
    const { status, tasks } = await runInStages({
      db,
      app,
      targets: run.request.targets,
      note: log.note,
      replan,
      run: ({ source }, tasks) =>
        this.walker.walk({ run: run.id, db, source, tasks, observer: log, signal }),
    });
    lost.signal.throwIfAborted();
    const folder = linkedFolder(run.bundle!);
    if (folder && status === 'succeeded' && tasks.some(({ name }) => name === PLOTS_TASK)) {
      await savePlots(folder, await readPlots(db)).catch((error: unknown) =>
        log.note(`warning: the plots were not saved: ${describeError(error)}`),
      );
    }
    return status;
  }
}
