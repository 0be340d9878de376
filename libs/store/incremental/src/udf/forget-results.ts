import { select, transaction, type Connection } from '#base/database';
import { retiredTable, dropCaches, inputTable, resultsTable } from './caches.js';

export interface Forgotten {
  /** Earlier versions of UDFs. */
  readonly versions: number;
  readonly inputRows: number;
  readonly results: number;
}

/** SQL for whether something was last used at least $1 days ago. */
const OLD = `used <= now() - $1 * interval '1 day'`;

/**
 * Deletes from one cache the input rows that have been gone for so many days, the batches that have
 * been out of use as long, and the results of both. Returns the numbers of input rows and of
 * results that it deleted.
 */
async function forgetUnused(db: Connection, cache: number, days: number): Promise<number[]> {
  await db.query('CREATE TEMP TABLE dd_forgotten (dd_row bigint PRIMARY KEY)');
  const { rowCount: inputRows } = await db.query(
    `WITH old AS (
       DELETE FROM ${retiredTable(cache)} WHERE gone AND published_gone AND ${OLD} RETURNING dd_row
     )
     INSERT INTO dd_forgotten TABLE old`,
    [days],
  );
  // An unmarked batch that was given one of those rows can never be valid again, so it goes too.
  await db.query(
    `DELETE FROM dd_work.batches
     WHERE memory = ${cache} AND NOT live AND NOT published AND (${OLD} OR NOT marked AND EXISTS (
       SELECT FROM dd_forgotten WHERE dd_row >= first_row AND dd_row < end_row AND dd_row <> ALL(absent)))`,
    [days],
  );
  await db.query(`
    ANALYZE dd_forgotten;
    UPDATE dd_work.batches SET absent = ARRAY(SELECT unnest(absent) EXCEPT TABLE dd_forgotten ORDER BY 1)
    WHERE memory = ${cache} AND absent <> '{}';
    UPDATE dd_work.memories SET forgotten_rows = forgotten_rows + ${inputRows} WHERE id = ${cache};
    DELETE FROM ${inputTable(cache)} WHERE dd_row IN (TABLE dd_forgotten)`);
  const { rowCount: results } = await db.query(
    `DELETE FROM ${resultsTable(cache)}
     WHERE dd_batch NOT IN (SELECT id FROM dd_work.batches) OR dd_row IN (TABLE dd_forgotten)`,
  );
  await db.query('DROP TABLE dd_forgotten');
  return [inputRows ?? 0, results ?? 0];
}

/** Deletes the cached UDF results that have not been part of any output for so many days. */
export async function forgetResults(db: Connection, days: number): Promise<Forgotten> {
  // A task's latest cache always stays: it may hold the finished batches of an interrupted run.
  const versions = await transaction(db, () =>
    dropCaches(
      db,
      `NOT published AND ${OLD}
       AND used < (SELECT max(used) FROM dd_work.memories AS other WHERE other.task = memories.task)`,
      [days],
    ),
  );
  const forgotten = { versions, inputRows: 0, results: 0 };
  for (const { id } of await select<{ id: number }>(db, 'SELECT id FROM dd_work.memories')) {
    const [inputRows, results] = await transaction(db, () => forgetUnused(db, id, days));
    forgotten.inputRows += inputRows;
    forgotten.results += results;
    if (inputRows + results > 0) await db.query(`VACUUM ${inputTable(id)}, ${resultsTable(id)}`);
  }
  return forgotten;
}
