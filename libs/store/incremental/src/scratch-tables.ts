import { columnList, select, tableColumns, type Connection } from '#base/database';
import { quoteName } from '#base/sql';

/** A smaller table is analysed roughly: a poor plan for it costs less than better statistics. */
const ROUGH_ROWS = 100_000;

let made = 0;

/** A name that no other temporary table has. */
export const scratchName = (purpose: string): string => `dd_${purpose}_${++made}`;

/**
 * Gives the planner a table's statistics, from a small sample if `roughly` is set. Array columns
 * are skipped: they take long, and rules rarely join on them.
 */
export async function analyze(
  db: Connection,
  table: string,
  { roughly = false } = {},
): Promise<void> {
  const columns = (await tableColumns(db, table))?.filter(({ type }) => !type.endsWith(']'));
  const statement = `ANALYZE ${table} ${columns?.length ? `(${columnList(columns)})` : ''}`;
  await db.query(
    roughly
      ? `SET LOCAL default_statistics_target = 3; ${statement}; SET LOCAL default_statistics_target TO DEFAULT`
      : statement,
  );
}

/**
 * Turns compression off for a table whose rows are read once, where it costs more than it saves.
 */
export async function leaveUncompressed(db: Connection, table: string): Promise<void> {
  const query = `SELECT attname AS name FROM pg_attribute WHERE attrelid = $1::regclass AND attstorage = 'x'`;
  const columns = await select<{ name: string }>(db, query, [table]);
  const changes = columns.map(({ name }) => `ALTER ${quoteName(name)} SET STORAGE EXTERNAL`);
  // A row that fits in a page stays in it, instead of being split off into the TOAST table.
  const inline = 'SET (toast_tuple_target = 8160)';
  if (changes.length > 0) await db.query(`ALTER TABLE ${table} ${[...changes, inline].join(', ')}`);
}

/** Keeps a query's rows under `name` until the transaction ends, and returns their number. */
export async function fillScratch(db: Connection, name: string, query: string): Promise<number> {
  const { rowCount } = await db.query(`CREATE TEMP TABLE ${name} ON COMMIT DROP AS ${query}`);
  await analyze(db, name, { roughly: rowCount! < ROUGH_ROWS });
  return rowCount!;
}

/** The same, under a new name. */
export async function scratchTable(
  db: Connection,
  purpose: string,
  query: string,
): Promise<{ table: string; rows: number }> {
  const table = scratchName(purpose);
  return { table, rows: await fillScratch(db, table, query) };
}
