import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';

/** A worker process, as it last described itself. */
export interface Worker {
  readonly id: string;
  readonly queues: string[];
  /** How many jobs it can run at once, and how many it is running. */
  readonly slots: number;
  readonly busy: number;
  readonly jobsDone: number;
  /** Whether it has been told to stop, and is finishing its jobs. */
  readonly draining: boolean;
}

/** The workers that have been heard from lately. */
@Injectable()
export class Roster {
  constructor(private readonly catalog: DataSource) {}

  async announce(
    { id, queues, slots, busy, jobsDone, draining }: Worker,
    seconds: number,
  ): Promise<void> {
    await this.catalog.query(
      `WITH gone AS (DELETE FROM dd_catalog.workers WHERE alive_until < now() - interval '1 day' AND id <> $1)
       INSERT INTO dd_catalog.workers VALUES ($1, $2, $3, $4, $5, $6, now() + $7 * interval '1 second')
       ON CONFLICT (id) DO UPDATE SET busy = $4, jobs_done = $5, draining = $6, alive_until = excluded.alive_until`,
      [id, queues, slots, busy, jobsDone, draining, seconds],
    );
  }

  async leave(id: string): Promise<void> {
    await this.catalog.query('DELETE FROM dd_catalog.workers WHERE id = $1', [id]);
  }

  list(): Promise<Worker[]> {
    return this.catalog.query(
      `SELECT id, queues, slots, busy, jobs_done AS "jobsDone", draining
       FROM dd_catalog.workers WHERE alive_until > now() ORDER BY id`,
    );
  }
}
