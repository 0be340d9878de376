import { columnList, select, tableColumns, type Connection } from '#base/database';
import type { Column } from '#base/sql';
import type { Fingerprint, UdfTask } from '#language/plan';
import { matching, rowHash, uncancelled } from '../bags.js';
import { rowsOf, stageDelta, type Delta } from '../change-log.js';
import { readInputChanges } from '../input-changes.js';
import { couldBeAmong } from '../lookups.js';
import { attempt, ruleDelta } from '../rule-delta.js';
import { analyze, scratchTable } from '../scratch-tables.js';
import { retiredTable, inputTable, type UdfCache } from './caches.js';

/** SQL for whether the row `r` of a cache's input table is in the UDF's input now. */
export const isPresent = (cache: number): string => `NOT EXISTS (
  SELECT FROM ${retiredTable(cache)} AS retired WHERE retired.dd_row = r.dd_row AND gone)`;

/** The UDF's arguments. */
export async function inputColumns(db: Connection, cache: number): Promise<Column[]> {
  return (await tableColumns(db, inputTable(cache)))!.slice(1);
}

/** Creates a new cache's input table, with every row numbered. Returns how many there are. */
async function fillInput(db: Connection, task: UdfTask, cache: number): Promise<number> {
  const input = inputTable(cache);
  // An `@all_rows` UDF may depend on the order of its rows, so that must be the same in every run.
  const order = task.options.allRows ? 'ORDER BY ROW(r.*)::text COLLATE "C"' : '';
  const { rowCount } = await db.query(
    `CREATE TABLE ${input} AS
     SELECT row_number() OVER (${order}) - 1 AS dd_row, * FROM (\n${task.input.sql}\n) AS r`,
  );
  await db.query(
    `CREATE INDEX ON ${input} USING brin (dd_row) WITH (autosummarize = on);
     SET LOCAL default_statistics_target = 10; ANALYZE ${input} (dd_row)`,
  );
  return rowCount ?? 0;
}

/**
 * Finds how the input has changed by running its whole query, and comparing with the cached rows.
 */
async function wholeDelta(db: Connection, task: UdfTask, cache: number): Promise<Delta> {
  const [input, columns] = [inputTable(cache), await inputColumns(db, cache)];
  const { table: incoming } = await scratchTable(db, 'incoming', task.input.sql);
  const signed = `
    SELECT r.ctid AS dd_place, ${rowHash(columns)} AS dd_hash, -1 AS dd_sign
    FROM ${input} AS r WHERE ${isPresent(cache)}
    UNION ALL SELECT r.ctid, ${rowHash()}, 1 FROM ${incoming} AS r`;
  const { table: places } = await scratchTable(db, 'places', uncancelled(signed));
  const at = (table: string, sign: number): string => `
    SELECT ${columnList(columns)}, ${sign} AS dd_sign FROM ${table}
    WHERE ctid IN (SELECT dd_place FROM ${places} WHERE dd_sign = ${sign})`;
  return stageDelta(db, columns, `${at(input, -1)} UNION ALL ${at(incoming, 1)}`);
}

/**
 * Analyses a cache's input table, unless that has been done. At first only `dd_row` has statistics,
 * since most runs never search the table by another column.
 */
export async function analyzeInputOnce(db: Connection, input: string): Promise<void> {
  const others = 'SELECT FROM pg_stats WHERE schemaname = $1 AND tablename = $2 OFFSET 1';
  if ((await select(db, others, input.split('.'))).length === 0) await analyze(db, input);
}

/** Marks a delta's removed rows as gone from the input. Returns whether every one was found. */
async function retire(db: Connection, cache: number, delta: Delta): Promise<boolean> {
  if (delta.removed === 0) return true;
  const [input, rows] = [inputTable(cache), rowsOf(delta, -1)];
  await analyzeInputOnce(db, input);
  const near = await couldBeAmong(db, input, rows, delta.columns);
  const found = matching(
    `SELECT dd_row, ${rowHash(delta.columns)} AS dd_hash FROM ${input} AS r
     WHERE ${near} AND ${isPresent(cache)}`,
    `SELECT ${rowHash()} AS dd_hash FROM ${rows} AS r`,
    'dd_row DESC',
  );
  const { rowCount } = await db.query(
    `INSERT INTO ${retiredTable(cache)} (dd_row, hash)
     SELECT dd_row, dd_hash FROM (${found}) AS found
     ON CONFLICT (dd_row) DO UPDATE SET gone = true, used = now()`,
  );
  return rowCount === delta.removed;
}

/**
 * Adds a delta's added rows to the input, and returns how many needed a new number. A row that
 * equals one that is gone takes that one's number, and with it its cached results: `back` picks
 * those retired rows, `revived` marks them as present, and the insert leaves out as many copies.
 */
async function admit(db: Connection, cache: number, delta: Delta): Promise<number> {
  if (delta.added === 0) return 0;
  const insert = `
    INSERT INTO ${inputTable(cache)}
    SELECT (SELECT next_row FROM dd_work.memories WHERE id = ${cache}) + row_number() OVER () - 1,
           ${columnList(delta.columns)}
    FROM ${delta.table} AS r WHERE dd_sign = 1`;
  const gone = await select(db, `SELECT FROM ${retiredTable(cache)} WHERE gone LIMIT 1`);
  if (gone.length === 0) return (await db.query(insert)).rowCount!;
  const { rowCount } = await db.query(
    `WITH added AS (
       SELECT ctid AS dd_place, ${rowHash(delta.columns)} AS dd_hash FROM ${delta.table} AS r WHERE dd_sign = 1
     ),
     back AS (${matching(
       `SELECT dd_row, used, hash AS dd_hash FROM ${retiredTable(cache)} WHERE gone`,
       'TABLE added',
       'used DESC, dd_row',
     )}),
     revived AS (
       UPDATE ${retiredTable(cache)} SET gone = false WHERE dd_row IN (SELECT dd_row FROM back)
     )
     ${insert} AND NOT EXISTS (
       SELECT FROM (${matching('TABLE added', 'TABLE back')}) AS known WHERE dd_place = r.ctid)`,
  );
  return rowCount ?? 0;
}

/**
 * Updates the cached input from the change log if it can, or else by comparing all of it. Returns
 * how many rows needed a new number.
 */
async function applyChanges(
  db: Connection,
  task: UdfTask,
  { id, snapshot }: UdfCache,
  before: Fingerprint,
  now: Fingerprint,
): Promise<number> {
  const changes = await readInputChanges(db, task, { fingerprint: before, snapshot }, now);
  const logged =
    changes &&
    (await attempt(db, async () => {
      const delta = await ruleDelta(db, await inputColumns(db, id), [task.input], changes.tables);
      return delta && (await retire(db, id, delta)) ? delta : undefined;
    }));
  if (logged) return admit(db, id, logged);
  const delta = await wholeDelta(db, task, id);
  await retire(db, id, delta);
  return admit(db, id, delta);
}

/** Makes the rows that are present in a cache the same as the task's input. */
export async function updateInput(
  db: Connection,
  task: UdfTask,
  cache: UdfCache,
  fingerprint: Fingerprint,
): Promise<void> {
  const appended = cache.fingerprint
    ? await applyChanges(db, task, cache, cache.fingerprint, fingerprint)
    : await fillInput(db, task, cache.id);
  await db.query(
    `UPDATE dd_work.memories
     SET fingerprint = $2, snapshot = pg_current_snapshot(), next_row = next_row + $3 WHERE id = $1`,
    [cache.id, fingerprint, appended],
  );
}
