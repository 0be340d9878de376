import { InjectQueue } from '@nestjs/bullmq';
import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { Queue } from 'bullmq';
import type { BackendOptions } from './backend.js';
import { ByQueue, ignoreErrors } from './by-queue.js';
import { TASK_QUEUE } from './jobs.js';

/** Queues by name, opened as they are needed, since apps choose their own tags. */
@Injectable()
export class Queues implements OnModuleInit, OnApplicationShutdown {
  readonly options: BackendOptions;
  private readonly opened = new ByQueue((name) => new Queue(name, this.options));

  constructor(@InjectQueue(TASK_QUEUE) private readonly tasks: Queue) {
    const { connection, prefix } = ignoreErrors(tasks).opts;
    this.options =
      'migrate' in connection
        ? { connection: { ...connection, migrate: false } }
        : { connection, prefix };
  }

  /** On PostgreSQL, the first queue makes the tables for all. */
  async onModuleInit(): Promise<void> {
    if ('migrate' in this.options.connection) await this.tasks.waitUntilReady();
  }

  get names(): string[] {
    return [TASK_QUEUE, ...this.opened.names];
  }

  get(name: string): Queue {
    return name === TASK_QUEUE ? this.tasks : this.opened.get(name);
  }

  /** Removes all jobs, finished or not, and their events. */
  async empty(): Promise<void> {
    await Promise.all(this.names.map((name) => this.get(name).obliterate({ force: true })));
  }

  onApplicationShutdown(): Promise<void> {
    return this.opened.close();
  }
}
