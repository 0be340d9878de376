import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import { Roster } from '#engine/catalog';
import { INFERENCE_QUEUE, JobServer, Periodic, Site, TASK_QUEUE } from '#engine/jobs';
import { FleetConfig } from './config.js';

const BEAT_MS = 1000;

/**
 * Keeps a worker on the catalog's list of live workers, from which the controller sizes its
 * batches.
 */
@Injectable()
export class Heartbeat implements BeforeApplicationShutdown {
  private readonly beats = new Periodic('Heartbeat', BEAT_MS, () => this.beat());

  constructor(
    private readonly config: FleetConfig,
    private readonly roster: Roster,
    private readonly server: JobServer,
    private readonly site: Site,
  ) {}

  /** Call it once the process serves its queues. */
  start(): Promise<void> {
    return this.beats.now();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.beats.stop();
    await this.roster.leave(this.site.worker.id).catch(() => {});
  }

  private async beat(): Promise<void> {
    // For a liveness probe, since a worker has no port.
    await writeFile(join(this.config.workFolder, 'alive'), '');
    const { workers, busy, jobsDone, draining } = this.server;
    const serving = workers.filter(
      ({ name }) => name.startsWith(TASK_QUEUE) || name === INFERENCE_QUEUE,
    );
    const slots = Math.max(...serving.map(({ concurrency }) => concurrency));
    const worker = {
      id: this.site.worker.id,
      queues: serving.map(({ name }) => name),
      slots,
      busy,
      jobsDone,
      draining,
    };
    return this.roster.announce(worker, this.site.lease);
  }
}
