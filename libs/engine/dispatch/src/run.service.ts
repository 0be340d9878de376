import { setMaxListeners } from 'node:events';
import { Injectable } from '@nestjs/common';
import { isOutage, type Connection } from '#base/database';
import { describeError, type SourceFile } from '#base/diagnostics';
import { RunHistory, type Ending } from '#engine/catalog';
import { Cancellations, plainOutcome, type TaskOutcome } from '#engine/jobs';
import type { RunObserver } from '#engine/runs';
import type { Task } from '#language/plan';
import { findStale, type StaleTask } from '#store/incremental';
import { Dispatcher } from './dispatcher.js';

export interface Walk {
  /** The run's id in the catalog. */
  readonly run: number;
  /** A connection to the app's database. */
  readonly db: Connection;
  readonly source: SourceFile;
  /** A task may need one that is not among these, which then counts as done. */
  readonly tasks: readonly Task[];
  readonly observer: RunObserver;
  readonly signal: AbortSignal;
}

/**
 * Walks a run's DAG, and queues a task when those that it needs are done. Only then can we tell
 * whether it is stale, since their rows may not have changed. BullMQ's flows cannot do this for us,
 * because they are trees.
 */
@Injectable()
export class RunService {
  constructor(
    private readonly history: RunHistory,
    private readonly dispatcher: Dispatcher,
    private readonly cancellations: Cancellations,
  ) {}

  /** After a failure nothing more is started, but tasks under way finish, so their work is kept. */
  async walk(request: Walk): Promise<Ending> {
    const { db, tasks } = request;
    await this.history.updateRun(request.run, { source: request.source });
    const waiting = new Set(tasks);
    const unfinished = new Set(tasks.map(({ name }) => name));
    const running = new Set<Promise<unknown>>();
    const stop = new AbortController();
    const signal = AbortSignal.any([request.signal, stop.signal]);
    setMaxListeners(0, signal);
    let failed = false;
    const follow = (work: Promise<unknown>): void => {
      const ending: Promise<unknown> = work
        .catch((error: unknown) => stop.abort(error))
        .finally(() => running.delete(ending));
      running.add(ending);
    };
    const start = (stale: StaleTask): void => {
      const working = this.runTask({ ...request, signal }, stale);
      follow(
        working.then(({ status, recorded }) => {
          if (status === 'succeeded') unfinished.delete(stale.task.name);
          failed ||= status === 'failed';
          follow(recorded);
        }),
      );
    };
    try {
      for (;;) {
        const isReady = ({ needs }: Task): boolean => !needs.some((need) => unfinished.has(need));
        const ready = failed || signal.aborted ? [] : [...waiting].filter(isReady);
        if (ready.length > 0) {
          const stale = await findStale(db, ready, { countRows: true });
          for (const task of ready) {
            waiting.delete(task);
            const found = stale.find((each) => each.task === task);
            if (found) start(found);
            else unfinished.delete(task.name);
          }
        } else if (running.size > 0) await Promise.race(running);
        else break;
      }
    } catch (error) {
      stop.abort(error);
      while (running.size > 0) await Promise.all(running);
    }
    // If the controller itself lost the catalog or the app's database, no task is to blame.
    stop.signal.throwIfAborted();
    return failed ? 'failed' : unfinished.size > 0 ? 'cancelled' : 'succeeded';
  }

  /** Resolves before the task's end is `recorded` in the catalog, so that the next can start sooner. */
  private async runTask(
    { run, observer, signal }: Walk,
    { task, fingerprint, reasons }: StaleTask,
  ): Promise<{ status: Ending; recorded: Promise<unknown> }> {
    const { name } = task;
    const id = await this.history.startTask(run, task, fingerprint, [...reasons]);
    const stop = new AbortController();
    setMaxListeners(0, stop.signal);
    const cancel = (): void => {
      if (!stop.signal.aborted) void this.cancellations.cancel(id);
      stop.abort();
    };
    signal.addEventListener('abort', cancel);
    if (signal.aborted) cancel();
    observer.started(name, reasons);
    const workers = new Set<string>();
    let workMs = 0;
    let status: Ending = 'succeeded';
    let outcome: TaskOutcome;
    try {
      const watcher = {
        signal: stop.signal,
        progress: observer.progressed.bind(observer, name),
        log: observer.logged.bind(observer, name),
        worked: (worker: string, milliseconds: number): void => {
          workers.add(worker);
          workMs += milliseconds;
        },
      };
      outcome = await this.dispatcher.dispatch(id, task, watcher, cancel);
    } catch (error) {
      status = signal.aborted || isOutage(error) ? 'cancelled' : 'failed';
      outcome = plainOutcome(status === 'failed' ? describeError(error) : 'stopped');
      cancel();
      if (!signal.aborted && isOutage(error)) throw error;
    } finally {
      signal.removeEventListener('abort', cancel);
    }
    observer.finished(name, status, outcome);
    const recorded = this.history.finishTask(id, {
      status,
      outcome: outcome.summary,
      workers: [...workers],
      workMs,
    });
    return { status, recorded };
  }
}
