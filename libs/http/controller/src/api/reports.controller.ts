import { Controller } from '@nestjs/common';
import type { Input, Output } from '#http/api';
import { listSnapshots, readSnapshot, readTrends } from '#review/reports';
import { Checked, Handles } from './handles.js';
import { OpenApps } from './open-apps.js';
import { found } from './http-error.js';

const dated = <T extends { takenAt: Date }>(
  thing: T,
): Omit<T, 'takenAt'> & { takenAt: string } => ({
  ...thing,
  takenAt: thing.takenAt.toISOString(),
});

/** Reads the snapshots that workers have taken. No report runs here. */
@Controller()
export class ReportsController {
  constructor(private readonly apps: OpenApps) {}

  @Handles('listSnapshots')
  async snapshots(
    @Checked() { app, limit, offset }: Input<'listSnapshots'>,
  ): Promise<Output<'listSnapshots'>> {
    const place = await this.apps.find(app);
    return (await this.apps.withDatabase(place, (db) => listSnapshots(db, limit, offset))).map(
      dated,
    );
  }

  @Handles('getSnapshot')
  async snapshot(@Checked() { app, id }: Input<'getSnapshot'>): Promise<Output<'getSnapshot'>> {
    const place = await this.apps.find(app);
    return dated(
      found(await this.apps.withDatabase(place, (db) => readSnapshot(db, id)), `snapshot ${id}`),
    );
  }

  @Handles('listTrends')
  async trends(@Checked() { app }: Input<'listTrends'>): Promise<Output<'listTrends'>> {
    const trends = await this.apps.withDatabase(await this.apps.find(app), readTrends);
    return trends.map((trend) => ({ ...trend, points: trend.points.map(dated) }));
  }
}
