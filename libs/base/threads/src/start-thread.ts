import { Worker } from 'node:worker_threads';
import { builtFile } from '#base/installation';
import type { ThreadData } from './messages.js';

export function startThread(workerData: ThreadData): Worker {
  // The process's own flags, such as --eval or --inspect, make no sense for a thread.
  return new Worker(builtFile('libs/base/threads/src/thread-main.ts'), {
    workerData,
    execArgv: [],
  });
}

export function threadEnded(code: number): Error {
  return new Error(`A thread ended early, with code ${code}.`);
}
