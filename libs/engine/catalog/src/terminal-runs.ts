import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { select, type Connection } from '#base/database';
import type { AppEntity } from './app.entity.js';

/** How many earlier runs are copied when an app is first linked. */
const MOST_RUNS = 50;

const TASK_COLUMNS =
  'name, reasons, status, progress, outcome, workers, work_ms, started_at, finished_at';

/** A run's row, read as JSON because a Date would lose the microseconds of its times. */
interface LocalRun {
  readonly id: number;
  readonly finished_at: string | null;
}

/**
 * `deepdive run` keeps its history in the app's own database, which is `db` here. This copies it
 * into a controller's catalog, where such a run has a `local_id` and no bundle.
 */
@Injectable()
export class TerminalRuns {
  constructor(private readonly catalog: DataSource) {}

  /**
   * Copies new and unfinished runs, and passes cancellations the other way. `isIdle` tries to take
   * the app's run lock: if it can, any unfinished run was killed.
   */
  async copy(app: AppEntity, db: Connection, isIdle: () => Promise<boolean>): Promise<void> {
    const recorded = await select(db, `SELECT WHERE to_regclass('dd_catalog.events') IS NOT NULL`);
    const [{ latest, unfinished, cancelled }] = await this.catalog.query<
      { latest: string | null; unfinished: number[]; cancelled: number[] | null }[]
    >(
      `SELECT to_json(max(created_at) FILTER (WHERE database_url = $2)) AS latest,
              coalesce(array_agg(local_id) FILTER (WHERE finished_at IS NULL), '{}') AS unfinished,
              array_agg(local_id) FILTER (WHERE finished_at IS NULL AND cancelling AND database_url = $2) AS cancelled
       FROM dd_catalog.runs WHERE app = $1 AND local_id IS NOT NULL`,
      [app.name, app.databaseUrl],
    );
    let runs: LocalRun[] = [];
    if (recorded.length > 0) {
      if (cancelled)
        await db.query('UPDATE dd_catalog.runs SET cancelling = true WHERE id = ANY($1)', [
          cancelled,
        ]);
      runs = await readRuns(db, latest, unfinished);
      if (runs.some(({ finished_at }) => !finished_at) && (await isIdle())) {
        await closeKilled(db);
        runs = await readRuns(db, latest, unfinished);
      }
    }
    if (runs.length + unfinished.length === 0) return;
    await this.catalog.transaction(async (manager) => {
      await manager.query(`SELECT pg_advisory_xact_lock(hashtext('deepdive copy'), hashtext($1))`, [
        app.name,
      ]);
      const copies = [];
      for (const run of runs) copies.push(await copyRun(manager, app, db, run));
      // Closes the copies whose originals are gone: the app has another database now, or its
      // history was dropped.
      await manager.query(closing('app = $1 AND local_id = ANY($2) AND id <> ALL($3)'), [
        app.name,
        unfinished,
        copies,
      ]);
    });
  }
}

const closing = (which: string): string => `
  WITH closed AS (
    UPDATE dd_catalog.runs SET status = 'cancelled', summary = 'Its command ended before it did.', finished_at = now()
    WHERE finished_at IS NULL AND ${which} RETURNING id
  )
  UPDATE dd_catalog.tasks SET status = 'cancelled', finished_at = now()
  WHERE status = 'running' AND run_id IN (TABLE closed)`;

const closeKilled = (db: Connection): Promise<unknown> => db.query(closing('database_url IS NULL'));

async function readRuns(db: Connection, after: string | null, ids: number[]): Promise<LocalRun[]> {
  const rows = await select<{ run: LocalRun }>(
    db,
    `SELECT to_json(r) AS run FROM (
       SELECT id, request, status, summary, created_at, started_at, finished_at FROM dd_catalog.runs
       WHERE database_url IS NULL AND (created_at > coalesce($1::timestamptz, '-infinity') OR id = ANY($2))
       ORDER BY id DESC LIMIT ${MOST_RUNS}
     ) AS r ORDER BY id`,
    [after, ids],
  );
  return rows.map(({ run }) => run);
}

/**
 * Inserts or updates a run's copy with its tasks and new log entries, and returns its id. Those are
 * read after the run's own row, so if that row says it has finished, they are complete.
 */
async function copyRun(
  manager: EntityManager,
  app: AppEntity,
  db: Connection,
  run: LocalRun,
): Promise<number> {
  const [{ id, copied }] = await manager.query<{ id: number; copied: string }[]>(
    `WITH given AS (SELECT * FROM json_populate_record(NULL::dd_catalog.runs, $3)),
     known AS (
       UPDATE dd_catalog.runs SET status = given.status, summary = given.summary, finished_at = given.finished_at
       FROM given WHERE (runs.app, runs.local_id, runs.created_at) = ($1, given.id, given.created_at)
       RETURNING runs.id
     ),
     added AS (
       INSERT INTO dd_catalog.runs (app, database_url, local_id, request, status, summary, created_at, started_at, finished_at)
       SELECT $1, $2, id, request, status, summary, created_at, started_at, finished_at
       FROM given WHERE NOT EXISTS (TABLE known) RETURNING id
     )
     SELECT id, (SELECT count(*) FROM dd_catalog.events WHERE run_id = copy.id) AS copied
     FROM (TABLE known UNION ALL TABLE added) AS copy`,
    [app.name, app.databaseUrl, JSON.stringify(run)],
  );
  const [{ tasks, events }] = await select<{ tasks: string | null; events: string | null }>(
    db,
    `SELECT (SELECT json_agg(t)::text FROM (SELECT ${TASK_COLUMNS} FROM dd_catalog.tasks WHERE run_id = $1 ORDER BY id) AS t) AS tasks,
            (SELECT json_agg(e)::text FROM (SELECT at, data FROM dd_catalog.events WHERE run_id = $1 ORDER BY id OFFSET $2) AS e) AS events`,
    [run.id, copied],
  );
  await manager.query(
    `WITH given AS (SELECT * FROM json_populate_recordset(NULL::dd_catalog.tasks, $2)),
     known AS (
       UPDATE dd_catalog.tasks SET (${TASK_COLUMNS}) = (SELECT ${TASK_COLUMNS} FROM given WHERE name = tasks.name LIMIT 1)
       WHERE run_id = $1 AND status = 'running' AND name IN (SELECT name FROM given)
     ),
     added AS (
       INSERT INTO dd_catalog.tasks (run_id, definition, fingerprint, ${TASK_COLUMNS})
       SELECT $1, '{}', '{}', ${TASK_COLUMNS} FROM given
       WHERE name NOT IN (SELECT name FROM dd_catalog.tasks WHERE run_id = $1)
     )
     INSERT INTO dd_catalog.events (run_id, at, data)
     SELECT $1, at, data FROM json_populate_recordset(NULL::dd_catalog.events, $3)`,
    [id, tasks, events],
  );
  return id;
}
