import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsNull, Repository } from 'typeorm';
import { RunEntity, type RunRequest } from './run.entity.js';

/** The queue of submitted runs. Each app's runs go one at a time, oldest first. */
@Injectable()
export class RunQueue {
  constructor(@InjectRepository(RunEntity) private readonly runs: Repository<RunEntity>) {}

  /**
   * Queues a run and returns its id. Undefined if the app is gone, or if the schedule already has
   * an unfinished run.
   */
  async add(app: string, request: RunRequest, schedule?: number): Promise<number | undefined> {
    const [run] = await this.runs.query<{ id: number }[]>(
      `INSERT INTO dd_catalog.runs (app, request, bundle, database_url, schedule, status)
       SELECT name, $2, bundle, database_url, $3, 'queued' FROM dd_catalog.apps WHERE name = $1 FOR KEY SHARE
       ON CONFLICT DO NOTHING RETURNING id`,
      [app, request, schedule],
    );
    return run?.id;
  }

  /** The oldest unfinished run of each app, unless it is waiting to be tried again. */
  due(): Promise<Pick<RunEntity, 'id' | 'app' | 'cancelling'>[]> {
    return this.runs.query(`
      SELECT id, app, cancelling FROM (
        SELECT DISTINCT ON (app) * FROM dd_catalog.runs
        WHERE finished_at IS NULL AND bundle IS NOT NULL ORDER BY app, id
      ) AS first WHERE not_before <= now() OR cancelling`);
  }

  /**
   * Marks a run as running, and counts the attempt. If this one is interrupted, the next cannot
   * start until `pause(attempt)` seconds from now.
   */
  async take(id: number, pause: (attempt: number) => number): Promise<RunEntity | undefined> {
    const run = await this.runs.findOneBy({ id, finishedAt: IsNull() });
    if (!run) return undefined;
    // It may have been cancelled since.
    const [, taken] = await this.runs.query<[unknown, number]>(
      `UPDATE dd_catalog.runs SET status = 'running', started_at = coalesce(started_at, now()),
         attempts = attempts + 1, not_before = now() + $2 * interval '1 second'
       WHERE id = $1 AND finished_at IS NULL`,
      [id, pause(++run.attempts)],
    );
    return taken > 0 ? run : undefined;
  }

  /** Cancels a queued run at once. A running one is only flagged, for its controller to stop. */
  async cancel(id: number): Promise<void> {
    await this.runs.update({ id, finishedAt: IsNull() }, { cancelling: true });
    await this.runs.update(
      { id, status: 'queued' },
      { status: 'cancelled', summary: 'Cancelled before it began.', finishedAt: new Date() },
    );
  }
}
