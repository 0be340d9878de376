import { select, transaction, type Connection } from '#base/database';
import type { UdfTask } from '#language/plan';
import { snapshotTransaction } from '../task-records.js';
import { retiredTable, inputTable, openCache, resultsTable } from './caches.js';
import { isPresent, updateInput } from './update-input.js';

// A UDF's input rows are numbered in its cache, and a batch is one call of the UDF on a range of
// those numbers. A row that leaves the input keeps its number, and is `gone`. A batch records:
//
// - `absent`: the rows in its range that were gone when it ran, so that it was not given them;
// - `marked`: whether each of its results is known to come from one row, as with a kit;
// - `live`: whether its results are valid for the input as it is now;
// - `published`: whether they are in the task's output.

/** The rows of a cache's input that are numbered `from` up to, but not including, `to`. */
export interface RowRange {
  readonly from: number;
  readonly to: number;
}

/** What is left to do of a UDF task, and what is known of its pace. */
export interface Backlog {
  readonly cache: number;
  /** The ranges that have no results. `rows` is at least the number of rows present in each. */
  readonly ranges: readonly (RowRange & { readonly rows: number })[];
  readonly bytesPerRow: number;
  /** The average over its earlier batches. Absent if the UDF has never finished a row. */
  readonly millisecondsPerRow?: number;
  /** Rows that failed before, and stay set aside. */
  readonly badRows: number;
}

/** SQL for the sorted array of the rows in a range that have left the input. */
const goneIn = (cache: number, from: string | number, to: string | number): string => `
  ARRAY(SELECT dd_row FROM ${retiredTable(cache)} WHERE gone AND dd_row >= ${from} AND dd_row < ${to} ORDER BY dd_row)`;

/**
 * Marks as live the batches whose results are valid for the present input, and returns their ranges
 * in order. A marked batch is valid unless a row that it lacked has come back, since the results of
 * rows that have gone can be filtered out. An unmarked batch is valid only for exactly the rows
 * that it was given. Of valid batches that overlap, the one that starts first, then the longest,
 * wins.
 */
async function chooseLiveBatches(db: Connection, cache: number): Promise<RowRange[]> {
  const fitting = await select<RowRange & { id: number }>(
    db,
    `SELECT id, first_row::float8 AS "from", end_row::float8 AS "to"
     FROM dd_work.batches, LATERAL (SELECT ${goneIn(cache, 'first_row', 'end_row')}) AS now (gone)
     WHERE memory = $1 AND CASE WHEN marked THEN absent <@ gone ELSE absent = gone END
     ORDER BY first_row, end_row DESC, live DESC`,
    [cache],
  );
  const live: typeof fitting = [];
  for (const batch of fitting) if (batch.from >= (live.at(-1)?.to ?? 0)) live.push(batch);
  await db.query(
    `UPDATE dd_work.batches SET live = NOT live, used = now()
     WHERE memory = $1 AND live <> (id = ANY($2))`,
    [cache, live.map(({ id }) => id)],
  );
  return live;
}

/** Brings a UDF task's cache up to date with its input, and says which rows have no results. */
export function beginUdfTask(db: Connection, task: UdfTask): Promise<Backlog> {
  return snapshotTransaction(db, task, async (_, fingerprint) => {
    const opened = await openCache(db, task, fingerprint);
    const cache = opened.id;
    await updateInput(db, task, opened, fingerprint);
    let live = await chooseLiveBatches(db, cache);
    const errors = `dd_work.batches WHERE memory = ${cache} AND live AND error IS NOT NULL`;
    let badRows = (await select(db, `SELECT FROM ${errors}`)).length;
    // If there are enough bad rows to fail the task, try them again: the cause may have passed.
    if (badRows > (task.options.skipBadRows ?? 0)) {
      await db.query(`DELETE FROM ${errors}`);
      [live, badRows] = [await chooseLiveBatches(db, cache), 0];
    }
    const [{ end, bytesPerRow, pace }] = await select<{
      end: number;
      bytesPerRow: number;
      pace: number | null;
    }>(
      db,
      `SELECT next_row::float8 AS end, pg_table_size($2) / greatest(next_row, 1)::float8 AS "bytesPerRow",
              (SELECT sum(milliseconds) / sum(rows) FROM dd_work.batches
               WHERE memory = $1 AND error IS NULL AND rows > 0) AS pace
       FROM dd_work.memories WHERE id = $1`,
      [cache, inputTable(cache)],
    );
    // What is left to do is the gaps before, between and after the live batches.
    const ranges = await select<Backlog['ranges'][number]>(
      db,
      `SELECT first_row::float8 AS "from", end_row::float8 AS "to", rows::float8
       FROM unnest($1::bigint[], $2::bigint[]) AS gap (first_row, end_row),
            LATERAL (SELECT end_row - first_row - cardinality(${goneIn(cache, 'first_row', 'end_row')})) AS present (rows)
       WHERE rows > 0 ORDER BY first_row`,
      [
        [0, ...live.map(({ to }) => to)],
        [...live.map(({ from }) => from), end],
      ],
    );
    return { cache, ranges, bytesPerRow, millisecondsPerRow: pace ?? undefined, badRows };
  });
}

/** SQL for a range's present rows: `dd_row`, then the UDF's arguments. */
export function batchInput(cache: number, { from, to }: RowRange, ordered = false): string {
  return `SELECT * FROM ${inputTable(cache)} AS r
          WHERE dd_row >= ${from} AND dd_row < ${to} AND ${isPresent(cache)}
          ${ordered ? 'ORDER BY dd_row' : ''}`;
}

export interface BatchRecord {
  readonly rows: number;
  readonly results?: number;
  /** Whether the `dd_row` of each result can be trusted. */
  readonly marked: boolean;
  /** Why the batch's one row failed. */
  readonly error?: string;
}

/** Thrown to roll back a batch that is no longer wanted. */
class Superseded extends Error {}

/**
 * Has `write` add a batch's results to the table that it is given, and records the batch with them.
 * Nothing is kept if another job has done any of its rows, or if they changed while it ran.
 */
export async function commitBatch(
  db: Connection,
  cache: number,
  { from, to }: RowRange,
  write: (table: string, batch: number) => Promise<BatchRecord>,
): Promise<void> {
  const [{ id, absent }] = await select<{ id: number; absent: string }>(
    db,
    `SELECT nextval('dd_work.batches_id_seq')::int AS id, ${goneIn(cache, from, to)}::text AS absent`,
  );
  const started = performance.now();
  await transaction(db, async () => {
    const { rows, results = 0, marked, error } = await write(resultsTable(cache), id);
    // Batches of one cache commit one at a time, so that each sees any other that overlaps it.
    await db.query('SELECT FROM dd_work.memories WHERE id = $1 FOR NO KEY UPDATE', [cache]);
    const { rowCount } = await db.query(
      `INSERT INTO dd_work.batches (id, memory, first_row, end_row, absent, rows, milliseconds, marked, error, results)
       SELECT $1::int, $2::int, $3::bigint, $4::bigint, $5::bigint[], $6, $7, $8, $9, $10
       WHERE $5 = ${goneIn(cache, from, to)} AND NOT EXISTS (
         SELECT FROM dd_work.batches WHERE memory = $2 AND live AND first_row < $4 AND end_row > $3)`,
      [id, cache, from, to, absent, rows, performance.now() - started, marked, error, results],
    );
    if (!rowCount) throw new Superseded();
  }).catch((error: unknown) => {
    if (!(error instanceof Superseded)) throw error;
  });
}
