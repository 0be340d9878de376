import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import type { Job } from 'bullmq';
import { RunQueue, Schedules } from '#engine/catalog';
import { JobServer, Periodic, Queues } from '#engine/jobs';
import { TerminalWatch } from './terminal-watch.js';

const QUEUE = 'schedules';
const SYNC_MS = 2000;

/** Schedules live in the catalog, and BullMQ's job schedulers are kept in step with it. */
@Injectable()
export class Scheduler implements OnApplicationBootstrap, OnModuleDestroy {
  readonly syncs = new Periodic('Schedules', SYNC_MS, () => this.sync());

  constructor(
    private readonly schedules: Schedules,
    private readonly runs: RunQueue,
    private readonly queues: Queues,
    private readonly server: JobServer,
    private readonly terminal: TerminalWatch,
  ) {}

  onApplicationBootstrap(): void {
    this.server.serve(QUEUE, 1, ({ data }: Job<{ id: number }>) => this.tick(data.id));
    void this.syncs.now();
  }

  onModuleDestroy(): void {
    // Not awaited, because a sync may be stuck waiting for Redis.
    void this.syncs.stop();
  }

  private async sync(): Promise<void> {
    const queue = this.queues.get(QUEUE);
    const known = new Set((await queue.getJobSchedulers()).map(({ key }) => key));
    for (const { id, cron, timeZone, paused } of await this.schedules.list()) {
      const key = `schedule-${id}`;
      if (paused || known.delete(key)) continue;
      const template = { data: { id }, opts: { removeOnComplete: true, removeOnFail: true } };
      await queue.upsertJobScheduler(key, { pattern: cron, tz: timeZone }, template);
    }
    for (const key of known) await queue.removeJobScheduler(key);
  }

  private async tick(id: number): Promise<void> {
    const schedule = await this.schedules.find(id);
    if (!schedule || schedule.paused) return;
    // Copies terminal runs first, so that run numbers follow the order in which runs started.
    await this.terminal.catchUp(schedule.app);
    await this.runs.add(schedule.app, { targets: schedule.targets, refresh: true }, id);
  }
}
