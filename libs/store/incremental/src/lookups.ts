import { select, selectOften, sqlState, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { digest } from '#language/plan';
import { matching, passingHash } from './bags.js';
import { rowsOf, type Delta } from './change-log.js';

// Finding a few rows in a large table. Tables are quoted here.

/** A smaller table is scanned in less time than a task takes to start. */
export const INDEXED_BYTES = 4 * 2 ** 20;
/** A smaller one is hashed whole in less time than it takes to choose a column. */
const SEARCHED_BYTES = 128 * 1024;
/** A column with no more rows for a value is as good as a key. */
const FEW_ROWS_PER_VALUE = 100;
/** A hash index slows down with the rows that share a value. */
const MOST_ROWS_PER_VALUE = 1000;
const LOCK_NOT_AVAILABLE = '55P03';

interface Candidate {
  readonly name: string;
  readonly isText: boolean;
  readonly indexed: boolean;
  /** Whether the table is ours, and large. */
  readonly worthIndexing: boolean;
  /** On average, and for the commonest value. Null without statistics. */
  readonly rowsPerValue: number | null;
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

/** The columns that can be searched by equality, best first; none, in a table under `bytes`. */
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

/** An index is only a help, so it is left for another day rather than waited for. */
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

/** A B-tree would refuse a long text that a user inserts later. */
const methodFor = ({ name, isText }: Candidate): string =>
  `${isText ? 'hash' : 'btree'} (${quoteName(name)})`;

async function createIndex(db: Connection, table: string, column: Candidate): Promise<void> {
  if (column.indexed || !column.worthIndexing || (column.isText && !isSelective(column))) return;
  await tryIndexing(db, table, methodFor(column));
}

/** For a large table of ours whose rows lie in about the order of these columns, a tiny index will do. */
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

/** Indexes the best of these columns, if the table is ours and large; and with it that of `twin`. */
export async function prepareLookup(
  db: Connection,
  table: string,
  columns: readonly string[],
  twin?: string,
): Promise<void> {
  const best = (await candidates(db, table, INDEXED_BYTES)).find(({ name }) =>
    columns.includes(name),
  );
  if (!best) return;
  await createIndex(db, table, best);
  if (twin && isSelective(best)) await db.query(`CREATE INDEX ON ${twin} USING ${methodFor(best)}`);
}

/** Indexes a table's best column, one of `preferred` if any will do, and its variables' ids. */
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

/** A cheap condition on the row `r` of a table, true at least of those that equal one of `rows`. */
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

/** SQL for the `dd_place` (the ctid) in a table of each of a delta's added or removed rows. */
export async function placesOf(
  db: Connection,
  table: string,
  delta: Delta,
  sign: 1 | -1,
): Promise<string> {
  const rows = rowsOf(delta, sign);
  const near = await couldBeAmong(db, table, rows, delta.columns);
  const hash = passingHash(delta.columns);
  return `SELECT dd_place FROM (${matching(
    `SELECT r.ctid AS dd_place, ${hash} AS dd_hash FROM ${table} AS r WHERE ${near}`,
    `SELECT ${hash} AS dd_hash FROM ${rows} AS r`,
  )}) AS found`;
}
