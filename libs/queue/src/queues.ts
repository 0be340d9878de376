import { InjectQueue } from '@nestjs/bullmq';
import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { Queue, type QueueOptions } from 'bullmq';
import { TASK_QUEUE } from './jobs.js';

/** BullMQ reconnects by itself, and a call that fails meanwhile says so to its caller. */
export const ignoreErrors = <T extends { on(event: 'error', listener: () => void): unknown }>(
  emitter: T,
): T => {
  emitter.on('error', () => {});
  return emitter;
};

/** Queues by name, opened as they are needed, since apps choose their own tags. */
@Injectable()
export class Queues implements OnModuleInit, OnApplicationShutdown {
  readonly connection: QueueOptions['connection'];
  private readonly opened = new Map<string, Queue>();

  constructor(@InjectQueue(TASK_QUEUE) private readonly tasks: Queue) {
    const { connection } = ignoreErrors(tasks).opts;
    this.connection = 'migrate' in connection ? { ...connection, migrate: false } : connection;
  }

  /** On PostgreSQL, the first queue makes the tables for all. */
  async onModuleInit(): Promise<void> {
    if ('migrate' in this.connection) await this.tasks.waitUntilReady();
  }

  get names(): string[] {
    return [TASK_QUEUE, ...this.opened.keys()];
  }

  get(name: string): Queue {
    if (name === TASK_QUEUE) return this.tasks;
    const queue =
      this.opened.get(name) ?? ignoreErrors(new Queue(name, { connection: this.connection }));
    this.opened.set(name, queue);
    return queue;
  }

  /** Removes all jobs, finished or not, and their events. */
  async empty(): Promise<void> {
    await Promise.all(this.names.map((name) => this.get(name).obliterate({ force: true })));
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([...this.opened.values()].map((queue) => queue.close()));
  }
}
