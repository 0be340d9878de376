import type { QueueBase } from 'bullmq';

/** Ignores `error` events. BullMQ reconnects by itself, and a call that fails meanwhile rejects. */
export const ignoreErrors = <T extends { on(event: 'error', listener: () => void): unknown }>(
  emitter: T,
): T => {
  emitter.on('error', () => {});
  return emitter;
};

/** One of BullMQ's objects for each queue, opened when it is first needed. */
export class ByQueue<T extends Pick<QueueBase, 'on' | 'waitUntilReady' | 'close'>> {
  private readonly opened = new Map<string, T>();

  constructor(private readonly open: (queue: string) => T) {}

  get names(): string[] {
    return [...this.opened.keys()];
  }

  get(queue: string): T {
    const known = this.opened.get(queue);
    if (known) return known;
    const made = ignoreErrors(this.open(queue));
    this.opened.set(queue, made);
    // BullMQ never retries a first connection that failed, so the next caller gets a new object.
    made.waitUntilReady().catch(() => {
      this.opened.delete(queue);
      return made.close().catch(() => {});
    });
    return made;
  }

  async close(): Promise<void> {
    await Promise.all([...this.opened.values()].map((each) => each.close()));
  }
}
