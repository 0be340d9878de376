import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, Logger } from '@nestjs/common';
import { isOutage } from '#base/database';
import { describeError } from '#base/diagnostics';
import { Apps, linkedFolder, TerminalRuns, type AppEntity } from '#engine/catalog';
import { FleetConfig } from '#engine/fleet';
import { tryRunLock } from '#store/incremental';
import { OpenApps } from '../api/open-apps.js';

/**
 * How long a request waits for the copying. A slow app database must not block the list of runs.
 */
const WAIT_MS = 2000;

/**
 * Copies the runs that `deepdive run` made in linked folders into the catalog, whenever runs are
 * asked for.
 */
@Injectable()
export class TerminalWatch {
  /** By app. */
  private readonly underWay = new Map<string, Promise<void>>();

  constructor(
    private readonly config: FleetConfig,
    private readonly apps: Apps,
    private readonly open: OpenApps,
    private readonly runs: TerminalRuns,
  ) {}

  /** For one app, or for all. */
  async catchUp(name?: string): Promise<void> {
    if (!this.config.standalone) return;
    const linked = (await this.apps.list()).filter(
      (app) => linkedFolder(app.bundle) && (name ?? app.name) === app.name,
    );
    const copied = Promise.all(linked.map((app) => this.underWay.get(app.name) ?? this.copy(app)));
    await Promise.race([copied, sleep(WAIT_MS, undefined, { ref: false })]);
  }

  private copy(app: AppEntity): Promise<void> {
    // If this takes the run lock, the pool releases it when the connection is returned.
    const copying = this.open
      .withDatabase(app, (db) => this.runs.copy(app, db, () => tryRunLock(db)))
      .catch((error: unknown) => {
        if (!isOutage(error))
          new Logger('Runs').warn({ app: app.name, error: describeError(error) });
      })
      .finally(() => this.underWay.delete(app.name));
    this.underWay.set(app.name, copying);
    return copying;
  }
}
