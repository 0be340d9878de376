import { Injectable, Logger, type BeforeApplicationShutdown } from '@nestjs/common';
import { describeError } from '#base/diagnostics';
import { linkedFolder } from '#engine/catalog';
import { syncLabelsCopy } from '#review/labelling';
import { isEmbeddedDatabaseOf } from '#store/project';
import { OpenApps } from './open-apps.js';

/** The labels that are given within this time are copied together. */
const DELAY_MS = 1000;

/** Keeps the copy of the labels in a linked app's folder up to date while a person labels. */
@Injectable()
export class LabelsCopier implements BeforeApplicationShutdown {
  private readonly logger = new Logger('Labels');
  /** By app. */
  private readonly timers = new Map<string, NodeJS.Timeout>();

  constructor(private readonly apps: OpenApps) {}

  copySoon(app: string): void {
    if (this.timers.has(app)) return;
    const timer = setTimeout(() => void this.copy(app), DELAY_MS);
    this.timers.set(app, timer);
  }

  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all([...this.timers.keys()].map((app) => this.copy(app)));
  }

  private async copy(name: string): Promise<void> {
    clearTimeout(this.timers.get(name));
    this.timers.delete(name);
    try {
      const app = await this.apps.find(name);
      const folder = linkedFolder(app.bundle);
      if (!folder || !isEmbeddedDatabaseOf(folder, app.databaseUrl)) return;
      for (const line of await this.apps.withDatabase(app, (db) => syncLabelsCopy(db, folder)))
        this.logger.warn({ event: 'copying labels', app: name, line });
    } catch (error) {
      this.logger.warn({ event: 'labels not copied', app: name, error: describeError(error) });
    }
  }
}
