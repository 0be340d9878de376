import { createSchema, hasSchema, select, type Connection } from '#base/database';
import type { Report, Value } from './report.js';

const SCHEMA = { name: 'dd_reports', version: 1, contents: 'reports' };
const TREND_LENGTH = 200;

// A past snapshot cannot be recomputed, so no run, `db init` or `gc` deletes from this schema.
const TABLES = `
  CREATE TABLE dd_reports.snapshots (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    taken timestamptz NOT NULL DEFAULT now()
  );
  CREATE TABLE dd_reports.reports (
    snapshot int REFERENCES dd_reports.snapshots ON DELETE CASCADE,
    position int,
    name text NOT NULL,
    title text NOT NULL,
    section text,
    parameters json NOT NULL,
    blocks json NOT NULL,
    "values" json NOT NULL,
    error text,
    log json NOT NULL,
    PRIMARY KEY (snapshot, position)
  )`;

export interface SnapshotSummary {
  id: number;
  takenAt: Date;
  reports: number;
  failed: number;
}

export interface Trend {
  report: string;
  name: string;
  /** Oldest first. */
  points: { snapshot: number; takenAt: Date; value: Value }[];
}

/** PostgreSQL stores neither NUL nor half of a surrogate pair, and a script may print anything. */
const storable = (_: string, value: unknown): unknown =>
  typeof value === 'string' ? value.replace(/[\0\p{Surrogate}]/gu, '\ufffd') : value;

/** Call it in a transaction that has the app's run lock. Returns the snapshot's number. */
export async function saveSnapshot(db: Connection, reports: readonly Report[]): Promise<number> {
  if (!(await hasSchema(db, SCHEMA))) await db.query(createSchema(SCHEMA) + TABLES);
  const [{ id }] = await select<{ id: number }>(
    db,
    'INSERT INTO dd_reports.snapshots DEFAULT VALUES RETURNING id',
  );
  const rows = reports.map((report, position) => ({ ...report, snapshot: id, position }));
  await db.query(
    'INSERT INTO dd_reports.reports SELECT * FROM json_populate_recordset(NULL::dd_reports.reports, $1)',
    [JSON.stringify(rows, storable)],
  );
  return id;
}

/** The latest first. */
export async function listSnapshots(
  db: Connection,
  limit?: number,
  offset = 0,
): Promise<SnapshotSummary[]> {
  if (!(await hasSchema(db, SCHEMA))) return [];
  return select<SnapshotSummary>(
    db,
    `SELECT id, taken AS "takenAt", counts.* FROM dd_reports.snapshots, LATERAL (
       SELECT count(*)::int AS reports, count(error)::int AS failed FROM dd_reports.reports WHERE snapshot = id
     ) AS counts
     ORDER BY id DESC LIMIT $1 OFFSET $2`,
    [limit, offset],
  );
}

export async function readSnapshot(
  db: Connection,
  id: number,
): Promise<{ id: number; takenAt: Date; reports: Report[] } | undefined> {
  if (!(await hasSchema(db, SCHEMA))) return undefined;
  const [found] = await select<{ takenAt: Date }>(
    db,
    'SELECT taken AS "takenAt" FROM dd_reports.snapshots WHERE id = $1',
    [id],
  );
  const reports = await select<Report>(
    db,
    `SELECT name, title, section, parameters, blocks, "values", error, log
     FROM dd_reports.reports WHERE snapshot = $1 ORDER BY position`,
    [id],
  );
  return found && { id, takenAt: found.takenAt, reports };
}

/** The history of each report value over the recent snapshots, in the latest snapshot's order. */
export async function readTrends(db: Connection): Promise<Trend[]> {
  if (!(await hasSchema(db, SCHEMA))) return [];
  const rows = await select<Pick<Report, 'name' | 'values'> & { snapshot: number; takenAt: Date }>(
    db,
    `SELECT snapshot, taken AS "takenAt", name, "values"
     FROM (SELECT * FROM dd_reports.snapshots ORDER BY id DESC LIMIT ${TREND_LENGTH}) AS latest
     JOIN dd_reports.reports ON snapshot = id ORDER BY snapshot DESC, position`,
  );
  const trends = new Map<string, Trend>();
  for (const { snapshot, takenAt, name: report, values } of rows) {
    for (const [name, value] of Object.entries(values)) {
      const key = JSON.stringify([report, name]);
      if (!trends.has(key)) trends.set(key, { report, name, points: [] });
      trends.get(key)!.points.unshift({ snapshot, takenAt, value });
    }
  }
  return [...trends.values()];
}

/** Deletes all but the latest `keep` snapshots. Returns how many it deleted. */
export async function pruneSnapshots(db: Connection, keep: number): Promise<number> {
  if (!(await hasSchema(db, SCHEMA))) return 0;
  const { rowCount } = await db.query(
    `DELETE FROM dd_reports.snapshots
     WHERE id IN (SELECT id FROM dd_reports.snapshots ORDER BY id DESC OFFSET $1)`,
    [keep],
  );
  return rowCount ?? 0;
}
