import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Ending } from './run.entity.js';

export type RunEvent =
  | { readonly kind: 'note'; readonly text: string }
  | { readonly kind: 'started'; readonly task: string; readonly reasons: string[] }
  | { readonly kind: 'logged'; readonly task: string; readonly line: string }
  | {
      readonly kind: 'finished';
      readonly task: string;
      readonly status: Ending;
      readonly summary: string;
    };

export interface LogEntry {
  readonly id: number;
  /** In ISO 8601. */
  readonly at: string;
  readonly event: RunEvent;
}

/** Each run's log. One process writes it in order, and any may read it. */
@Injectable()
export class RunEvents {
  constructor(private readonly catalog: DataSource) {}

  async add(run: number, events: readonly RunEvent[]): Promise<void> {
    await this.catalog.query(
      'INSERT INTO dd_catalog.events (run_id, data) SELECT $1, json_array_elements($2)',
      [run, JSON.stringify(events)],
    );
  }

  async after(run: number, id: number, limit: number, task?: string): Promise<LogEntry[]> {
    const rows = await this.catalog.query<{ id: number; at: Date; data: RunEvent }[]>(
      `SELECT id, at, data FROM dd_catalog.events
       WHERE run_id = $1 AND id > $2 AND ($4::text IS NULL OR data->>'task' = $4) ORDER BY id LIMIT $3`,
      [run, id, limit, task],
    );
    return rows.map(({ id, at, data }) => ({ id, at: at.toISOString(), event: data }));
  }
}
