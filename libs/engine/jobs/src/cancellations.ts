import { setMaxListeners } from 'node:events';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { RunHistory } from '#engine/catalog';

const POLL_MS = 500;

/** Stops a task's jobs: at once in this process, and through the catalog in any other. */
@Injectable()
export class Cancellations implements OnApplicationShutdown {
  private readonly running = new Map<AbortController, number>();
  private readonly timer = setInterval(() => void this.poll(), POLL_MS).unref();

  constructor(private readonly history: RunHistory) {}

  /** Runs one of a task's jobs. `work` may abort itself too. */
  async during<T>(taskId: number, work: (stop: AbortController) => Promise<T>): Promise<T> {
    const stop = new AbortController();
    setMaxListeners(0, stop.signal);
    this.running.set(stop, taskId);
    try {
      return await work(stop);
    } finally {
      this.running.delete(stop);
    }
  }

  async cancel(taskId: number): Promise<void> {
    this.abort([taskId]);
    // A job checks this flag as it starts. The second abort is for one that started while we set
    // it.
    await this.history.stopTask(taskId).catch(() => {});
    this.abort([taskId]);
  }

  onApplicationShutdown(): void {
    clearInterval(this.timer);
  }

  private abort(taskIds: readonly number[]): void {
    for (const [stop, taskId] of this.running) if (taskIds.includes(taskId)) stop.abort();
  }

  private async poll(): Promise<void> {
    if (this.running.size === 0) return;
    this.abort(await this.history.stoppingAmong([...this.running.values()]).catch(() => []));
  }
}
