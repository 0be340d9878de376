import { select, selectOften, sqlState, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { digest } from '#language/plan';
import { matching, quickHash } from './bags.js';
import { rowsOf, type Delta } from './change-log.js';

// Applying a small change means finding a few rows in a large table. This file chooses the column
// to search by, from PostgreSQL's statistics, and indexes it when that pays. Table names are
// quoted.

/** A smaller table gets no index: scanning it takes less time than a task takes to start. */
export const INDEXED_BYTES = 4 * 2 ** 20;
/** For a smaller table no column is chosen: hashing all its rows takes less time. */
const SEARCHED_BYTES = 128 * 1024;
/** A column with at most this many rows for each value is as good as a key. */
const FEW_ROWS_PER_VALUE = 100;
/** A column with this many rows for one value is not selective, and would slow a hash index. */
const MOST_ROWS_PER_VALUE = 1000;
const LOCK_NOT_AVAILABLE = '55P03';

interface Candidate {
  readonly name: string;
  readonly isText: boolean;
  readonly indexed: boolean;
  /** Whether the table is ours, and large. */
  readonly worthIndexing: boolean;
  /** How many rows share a value, on average. Null without statistics. */
  readonly rowsPerValue: number | null;
  /** How many rows have the commonest value, if that is known. */
  readonly mostRows: number | null;
}

const isSelective = ({ rowsPerValue, mostRows }: Candidate): boolean =>
  Math.max(rowsPerValue ?? Infinity, mostRows ?? 0) < MOST_ROWS_PER_VALUE;

/** Lower is better. Among equals the first column wins: it is usually the key that rules join on. */
function cost(column: Candidate): number {
  const { indexed, rowsPerValue } = column;
  if (!isSelective(column)) return MOST_ROWS_PER_VALUE + (rowsPerValue ?? Number.MAX_VALUE);
  return indexed ? 0 : Math.max(rowsPerValue!, FEW_ROWS_PER_VALUE);
}

/** The columns that can be searched by equality, best first. A table under `bytes` has none. */
async function candidates(db: Connection, table: string, bytes: number): Promise<Candidate[]> {
  const [found] = await selectOften<{
    schema: string;
    name: string;
    rows: number;
    worthIndexing: boolean;
  }>(
    db,
    `SELECT nspname AS schema, relname AS name, reltuples::float8 AS rows,
            size > $3 AND (nspname = 'dd_work' OR class.oid IN (SELECT id FROM dd_state.tables)) AS "worthIndexing"
     FROM pg_class AS class JOIN pg_namespace ON pg_namespace.oid = relnamespace, pg_table_size(class.oid) AS size
     WHERE class.oid = $1::regclass AND size >= $2`,
    [table, bytes, INDEXED_BYTES],
  );
  if (!found) return [];
  // In `pg_stats`, a negative `n_distinct` is minus the share of rows that are distinct.
  const columns = await selectOften<Omit<Candidate, 'worthIndexing'>>(
    db,
    `SELECT attname AS name, attlen < 0 AS "isText",
            EXISTS (SELECT FROM pg_index WHERE indrelid = attrelid AND indkey[0] = attnum) AS indexed,
            CASE WHEN n_distinct < 0 THEN -1 / n_distinct ELSE $4::float8 / nullif(n_distinct, 0) END AS "rowsPerValue",
            $4 * most_common_freqs[1] AS "mostRows"
     FROM pg_attribute
     LEFT JOIN (SELECT attname, n_distinct, most_common_freqs FROM pg_stats
                WHERE schemaname = $2 AND tablename = $3 OFFSET 0) AS stats USING (attname)
     WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped
       AND atttypid = ANY('{text,varchar,int2,int4,int8,uuid,date,timestamp,timestamptz}'::regtype[])
     ORDER BY attnum`,
    [table, found.schema, found.name, found.rows],
  );
  return columns
    .map((column) => ({ ...column, worthIndexing: found.worthIndexing }))
    .sort((a, b) => cost(a) - cost(b));
}

/**
 * Creates an index, unless that means waiting for a writer, or another task is creating the same
 * one. The index only saves time, and a later run will try again.
 */
async function tryIndexing(db: Connection, table: string, method: string): Promise<void> {
  const [{ id, free }] = await select<{ id: number; free: boolean }>(
    db,
    'SELECT $1::regclass::oid AS id, pg_try_advisory_xact_lock(hashtext($1::regclass::oid || $2)) AS free',
    [table, method],
  );
  if (!free) return;
  try {
    await db.query(`
      SAVEPOINT lookup; LOCK ${table} IN SHARE MODE NOWAIT;
      CREATE INDEX IF NOT EXISTS dd_lookup_${digest([id, method])} ON ${table} USING ${method};
      RELEASE lookup`);
  } catch (error) {
    if (sqlState(error) !== LOCK_NOT_AVAILABLE) throw error;
    await db.query('ROLLBACK TO lookup');
  }
}

/** Text gets a hash index, since a B-tree would refuse a long value that a user inserts later. */
const methodFor = ({ name, isText }: Candidate): string =>
  `${isText ? 'hash' : 'btree'} (${quoteName(name)})`;

async function createIndex(db: Connection, table: string, column: Candidate): Promise<void> {
  if (column.indexed || !column.worthIndexing || (column.isText && !isSelective(column))) return;
  await tryIndexing(db, table, methodFor(column));
}

/**
 * Gives a large table with no index a BRIN index, which is tiny and quick to build. The rows must
 * lie in about the order of these columns.
 */
export async function prepareRangeLookup(
  db: Connection,
  table: string,
  columns: readonly string[],
): Promise<void> {
  const lacking = `SELECT WHERE pg_table_size($1) > $2 AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = $1)`;
  if ((await selectOften(db, lacking, [table, INDEXED_BYTES])).length === 0) return;
  await tryIndexing(
    db,
    table,
    `brin (${columns.join(', ')}) WITH (pages_per_range = 16, autosummarize = on)`,
  );
}

/**
 * Indexes the best of these columns, if the table is ours and large. `alsoOn` is a temporary table
 * that is searched in the same way, and gets the same index.
 */
export async function prepareLookup(
  db: Connection,
  table: string,
  columns: readonly string[],
  alsoOn?: string,
): Promise<void> {
  const best = (await candidates(db, table, INDEXED_BYTES)).find(({ name }) =>
    columns.includes(name),
  );
  if (!best) return;
  await createIndex(db, table, best);
  if (alsoOn && isSelective(best))
    await db.query(`CREATE INDEX ON ${alsoOn} USING ${methodFor(best)}`);
}

/**
 * Indexes a table before any change needs it: its best selective column, from `preferred` if one of
 * those is selective, and its variables' ids. A UDF cache's `dd_row` has an index already.
 */
export async function prepareBestLookup(
  db: Connection,
  table: string,
  preferred: readonly string[],
): Promise<void> {
  const columns = (await candidates(db, table, INDEXED_BYTES)).filter(
    (column) => isSelective(column) && column.name !== 'dd_row',
  );
  const best = columns.find(({ name }) => preferred.includes(name)) ?? columns.at(0);
  for (const column of columns) {
    if (column === best || column.name === 'dd_id') await createIndex(db, table, column);
  }
}

/**
 * SQL for a cheap condition that narrows a search of a table for some `rows`. It holds for every
 * row `r` that equals one of them in `columns`, and perhaps for others. It tests the best column in
 * which `rows` have no null, since `IN` never finds a null.
 */
export async function couldBeAmong(
  db: Connection,
  table: string,
  rows: string,
  columns: readonly { name: string }[],
): Promise<string> {
  for (const column of await candidates(db, table, SEARCHED_BYTES)) {
    if (!columns.some(({ name }) => name === column.name)) continue;
    const name = quoteName(column.name);
    const nulls = await select(db, `SELECT FROM ${rows} AS r WHERE ${name} IS NULL LIMIT 1`);
    if (nulls.length > 0) continue;
    await createIndex(db, table, column);
    return `r.${name} IN (SELECT ${name} FROM ${rows} AS wanted)`;
  }
  return 'true';
}

/**
 * SQL for where a delta's added (1) or removed (-1) rows are in a table: a ctid, named `dd_place`,
 * for each one that is found. Two copies of a row get two different places.
 */
export async function placesOf(
  db: Connection,
  table: string,
  delta: Delta,
  sign: 1 | -1,
): Promise<string> {
  const rows = rowsOf(delta, sign);
  const near = await couldBeAmong(db, table, rows, delta.columns);
  const hash = quickHash(delta.columns);
  return `SELECT dd_place FROM (${matching(
    `SELECT r.ctid AS dd_place, ${hash} AS dd_hash FROM ${table} AS r WHERE ${near}`,
    `SELECT ${hash} AS dd_hash FROM ${rows} AS r`,
  )}) AS found`;
}
