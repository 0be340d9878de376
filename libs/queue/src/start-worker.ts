import type { Worker } from 'bullmq';

export function startWorker(worker: Worker, concurrency: number): void {
  worker.concurrency = concurrency;
  // BullMQ reconnects by itself, and the controller reports a job that cannot go on.
  worker.on('error', () => {});
  void worker.run();
}
