import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { FollowerFailed } from './chunk-board.js';
import { leadProgram } from './lead-program.js';
import type { Assignment, LeaderMessage } from './messages.js';
import { keepSpareThread, takeSpareThread } from './spare-thread.js';
import { startThread, threadEnded } from './start-thread.js';

const SHORT_RUN_MS = 1000;

export interface PoolControl {
  /** The most threads to use. Absent or 0: one for each core. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
  /**
   * Run the leader on the calling thread, which saves starting one. The calling thread can then do
   * nothing else meanwhile, and the run cannot be aborted.
   */
  readonly blocking?: boolean;
  onProgress?(done: number, total: number): void;
}

/**
 * Runs the `Program` in a JavaScript file on worker threads, leaving the calling thread free. By
 * the time it resolves or rejects, all its threads have ended, except one that may be kept as the
 * spare. An abort rejects with the signal's reason.
 */
export async function runPool<Output>(
  program: string,
  input: unknown,
  control: PoolControl = {},
): Promise<Output> {
  const { signal } = control;
  signal?.throwIfAborted();
  const workers = new Set<Worker>();
  const spare = control.blocking ? undefined : takeSpareThread();
  const started = performance.now();
  let ended = false;
  let abort = (): void => {};

  try {
    const output = await new Promise<Output>((resolve, reject: (reason: Error) => void) => {
      function start(assignment: Assignment): void {
        const isSpare = spare && assignment.role === 'leader';
        const worker = isSpare ? spare : startThread({ ...assignment, blocking: control.blocking });
        if (isSpare) worker.postMessage(assignment);
        workers.add(worker);
        worker.on('error', reject);
        worker.on('exit', (code) => reject(threadEnded(code)));
        worker.on('message', (report: LeaderMessage) => {
          try {
            if (!ended) receive(report);
          } catch (error) {
            reject(error as Error);
          }
        });
      }

      function receive(report: LeaderMessage): void {
        if (report.kind === 'output') resolve(report.output as Output);
        else if (report.kind === 'progress') control.onProgress?.(report.done, report.total);
        else for (let i = 0; i < report.count; i++) start(report.assignment);
      }

      abort = () => reject(signal?.reason as Error);
      signal?.addEventListener('abort', abort);
      const threads = control.threads || availableParallelism();
      if (!control.blocking) return start({ program, role: 'leader', input, threads });
      leadProgram(program, input, threads, receive).catch((error: Error) => {
        if (!(error instanceof FollowerFailed)) reject(error);
      });
    });
    // Keep the spare thread for the next pool, since V8 has compiled its code by now. After a long
    // run, the garbage that it holds would cost more than that saves.
    const wasShort = performance.now() - started < SHORT_RUN_MS;
    if (spare && wasShort && keepSpareThread(spare)) workers.delete(spare);
    return output;
  } finally {
    ended = true;
    signal?.removeEventListener('abort', abort);
    await Promise.all([...workers].map((worker) => worker.terminate()));
  }
}
