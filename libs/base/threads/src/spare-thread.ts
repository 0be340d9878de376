import type { Worker } from 'node:worker_threads';
import { startThread } from './start-thread.js';

const IDLE_MS = 5000;

let spare: { readonly worker: Worker; readonly timer: NodeJS.Timeout } | undefined;

export function takeSpareThread(): Worker | undefined {
  if (!spare) return undefined;
  const { worker, timer } = spare;
  spare = undefined;
  clearTimeout(timer);
  worker.removeAllListeners('error').ref();
  return worker;
}

/** Keeps an idle thread for a few seconds as the spare, unless there is one. True if it did. */
export function keepSpareThread(worker: Worker): boolean {
  if (spare) return false;
  const drop = (): void => void takeSpareThread()?.terminate();
  for (const event of ['error', 'exit', 'message']) worker.removeAllListeners(event);
  worker.on('error', drop).unref();
  spare = { worker, timer: setTimeout(drop, IDLE_MS).unref() };
  return true;
}

/**
 * Starts a thread that loads these programs while the caller is still reading their input. The next
 * `runPool` uses it as its leader.
 */
export function startSpareThread(programs: readonly string[]): void {
  if (!spare) keepSpareThread(startThread({ load: programs }));
}
