import {
  columnDefinitions,
  columnList,
  select,
  sqlState,
  tableColumns,
  type Connection,
} from '#base/database';
import { describeError, UserError } from '#base/diagnostics';
import { quoteName, quoteText, type Column } from '#base/sql';
import type { Table } from '#language/plan';
import { quickHash, rowHash, uncancelled } from './bags.js';
import { rowsOf, type Delta, type RowCounts } from './change-log.js';
import {
  countAddedRows,
  editAs,
  editedRows,
  forgetEdits,
  tablesEditedBy,
  takeOver,
} from './edits.js';
import { placesOf } from './lookups.js';
import {
  claimTable,
  countRows,
  createTable,
  declaredShape,
  dropTable,
  quoted,
  tableStatus,
  type TableName,
} from './owned-tables.js';
import { analyze, leaveUncompressed, scratchName, scratchTable } from './scratch-tables.js';

// A task writes only the rows that differ, inside the caller's transaction, and keeps its table. So
// readers see the old rows until it commits, users' views, indexes and grants stay, and later tasks
// get a small change to apply. "Others' rows" are those that users or scripts added: see edits.ts.

const HAS_DEPENDANTS = '2BP01';

export interface Target {
  readonly name: TableName;
  readonly columns: readonly Column[];
}

/** What became of a table. */
export interface Written extends RowCounts {
  /** `patched` means that only the changes were worked out. The other two made every row. */
  readonly how: 'created' | 'recomputed' | 'patched';
  readonly rows: number;
  /** How many of its rows were added by users, scripts or other tasks. */
  readonly others: number;
}

/** Inserts rows into the table that it is given, which may be a temporary one. */
export type Fill = (quotedTable: string) => Promise<unknown>;

async function isEmpty(db: Connection, table: string): Promise<boolean> {
  return (await select(db, `SELECT FROM ${table} LIMIT 1`)).length === 0;
}

/**
 * Drops a table of ours whose columns have changed, unless that would lose others' rows or views.
 */
async function dropOutdated(db: Connection, name: string, task: string): Promise<void> {
  if ((await countAddedRows(db, quoteName(name), task)) > 0) {
    throw new UserError(`${name} holds rows loaded by hand, and its columns have changed`, {
      hint:
        `save them with \`deepdive unload ${name} FILE\`, then \`deepdive create table ${name}\`;` +
        ` or keep the table as it is with \`deepdive mark done ${name}\``,
    });
  }
  try {
    await dropTable(db, name);
  } catch (cause) {
    if (sqlState(cause) !== HAS_DEPENDANTS) throw cause;
    throw new UserError(`the columns of ${name} changed, but ${describeError(cause)}`, {
      hint: `\`deepdive create table ${name}\` drops the views on it too`,
      cause,
    });
  }
}

/**
 * Whether the table exists with these columns and is ours to write to. If not, it is gone
 * afterwards, and the caller must create it: one of ours with other columns is dropped. A user's
 * own table is taken over if it is empty and has these columns, and is an error otherwise.
 */
export async function isWritable(db: Connection, target: Target, task: string): Promise<boolean> {
  const { name, columns } = target;
  const status = await tableStatus(db, name);
  if (!status) return false;
  const fits = status.kind === 'r' && status.shape === (await declaredShape(db, columns));
  if (fits && status.watched) return true;
  if (typeof name !== 'string') await dropTable(db, name);
  else if (status.ours) await dropOutdated(db, name, task);
  else if (fits && (await isEmpty(db, quoteName(name)))) await claimTable(db, name);
  else {
    throw new UserError(`deepdive did not create the table ${name}, and will not overwrite it`, {
      hint:
        `use it as it is with \`deepdive mark done ${name}\`, rename or drop it,` +
        ' or name another database in db.url',
    });
  }
  return fits && !status.ours;
}

/**
 * Runs `write` with its rows counted as the task's, and says what became of the table. If `write`
 * does not count the rows that it adds, they are all of the task's but for the `kept` old ones.
 * `alike` says that the new rows resemble those removed, so that the table's statistics still hold.
 */
async function writeAs(
  db: Connection,
  name: TableName,
  task: string,
  how: Written['how'],
  write: (table: string) => Promise<Partial<RowCounts> | void>,
  { alike = false, kept = 0 } = {},
): Promise<Written> {
  const table = quoted(name);
  await editAs(db, task);
  const counts = await write(table);
  await editAs(db, undefined);
  const rows = await countRows(db, name);
  const others = await countAddedRows(db, table, task);
  const { added = rows - others - kept, removed = 0 } = counts ?? {};
  if (Math.abs(alike ? added - removed : added + removed) > rows / 10) await analyze(db, table);
  return { how, rows, others, added, removed };
}

/**
 * Makes the task's rows within `scope` equal to those that `fill` inserts, writing only the
 * difference. `fill` writes to a temporary table. Then each row in the table counts -1, each
 * incoming row +1, and each of others' rows +1 too, so that it stays. Equal rows cancel; of what is
 * left, the -1s are deleted and the +1s inserted.
 */
async function writeDifference(
  db: Connection,
  table: string,
  columns: readonly Column[],
  fill: Fill,
  scope = 'true',
): Promise<RowCounts> {
  const incoming = scratchName('incoming');
  await db.query(`CREATE TEMP TABLE ${incoming} (LIKE ${table} INCLUDING DEFAULTS) ON COMMIT DROP`);
  await leaveUncompressed(db, incoming);
  await fill(incoming);
  const edited = (await select(db, `${editedRows(table)} LIMIT 1`)).length > 0;
  // Others' rows are known only by their stored hashes, so with any, the quick hash will not do.
  const hash = edited ? rowHash() : quickHash(columns);
  const signed = `
    SELECT r.ctid AS dd_place, ${hash} AS dd_hash, -1 AS dd_sign FROM ${table} AS r WHERE ${scope}
    UNION ALL SELECT r.ctid, ${hash}, 1 FROM ${incoming} AS r
    ${edited ? `UNION ALL SELECT NULL, dd_hash, 1 FROM (${editedRows(table)}) AS others` : ''}`;
  const { table: places, rows } = await scratchTable(db, 'places', uncancelled(signed, 'dd_place'));
  if (rows === 0) return { added: 0, removed: 0 };
  const at = (sign: number): string =>
    `ctid IN (SELECT dd_place FROM ${places} WHERE dd_sign = ${sign})`;
  const removed = await db.query(`DELETE FROM ${table} WHERE ${at(-1)}`);
  const added = await db.query(`INSERT INTO ${table} SELECT * FROM ${incoming} WHERE ${at(1)}`);
  return { added: added.rowCount ?? 0, removed: removed.rowCount ?? 0 };
}

/** Keeps other writers out, makes `task` the owner, and returns how many rows are others'. */
async function lockFor(db: Connection, table: string, task: string): Promise<number> {
  await db.query(`LOCK ${table} IN SHARE ROW EXCLUSIVE MODE`);
  return takeOver(db, table, task);
}

/**
 * Gets a table ready for `task` to write to, and returns how many of its rows are others'.
 * Returns undefined if the table has to be created.
 */
export async function lockTarget(
  db: Connection,
  target: Target,
  task: string,
): Promise<number | undefined> {
  return (await isWritable(db, target, task)) ? lockFor(db, quoted(target.name), task) : undefined;
}

export const NO_ROWS: Fill = () => Promise.resolve();

interface ReplaceOptions {
  /** `fill` is a user's SQL that names the table itself, so its rows cannot be staged elsewhere. */
  readonly byName?: boolean;
  /** Most rows are known to have changed a little, so they are all rewritten without comparing. */
  readonly moved?: boolean;
}

/**
 * Replaces the rows that `task` gave a table with those that `fill` inserts, and creates the table
 * if need be. Rows that others added stay.
 */
export async function replaceRows(
  db: Connection,
  target: Target,
  task: string,
  fill: Fill,
  options?: ReplaceOptions,
): Promise<Written> {
  return replaceLockedRows(db, target, task, await lockTarget(db, target, task), fill, options);
}

/** `replaceRows` for a caller that has called `lockTarget`, which returned `others`. */
export async function replaceLockedRows(
  db: Connection,
  { name, columns }: Target,
  task: string,
  others: number | undefined,
  fill: Fill,
  { byName = false, moved = false }: ReplaceOptions = {},
): Promise<Written> {
  if (others === undefined) {
    return writeAs(db, name, task, 'created', async (table) => {
      await db.query(`CREATE TABLE ${table} (${columnDefinitions(columns)})`);
      if (typeof name !== 'string')
        await db.query(`COMMENT ON TABLE ${table} IS ${quoteText(task)}`);
      if (byName) await claimTable(db, name);
      await fill(table);
      if (!byName) await claimTable(db, name);
    });
  }
  if (moved && others === 0) {
    const rewrite = async (table: string): Promise<Partial<RowCounts>> => {
      const { rowCount } = await db.query(`DELETE FROM ${table}`);
      await fill(table);
      return { removed: rowCount! };
    };
    return writeAs(db, name, task, 'recomputed', rewrite, { alike: true });
  }
  const empty = await isEmpty(db, quoted(name));
  return writeAs(db, name, task, empty || byName ? 'created' : 'recomputed', async (table) => {
    if (!empty && !byName) return writeDifference(db, table, columns, fill);
    if (!empty) await writeDifference(db, table, columns, NO_ROWS);
    await fill(table);
  });
}

/**
 * Replaces only the rows `r` that meet the condition `scope`. The table must be as `task` left it.
 */
export function replaceRowsWhere(
  db: Connection,
  { name, columns }: Target,
  task: string,
  scope: string,
  fill: Fill,
): Promise<Written> {
  return writeAs(db, name, task, 'patched', (table) =>
    writeDifference(db, table, columns, fill, scope),
  );
}

/** Adds the rows that `fill` inserts to a table in which `task` has `kept` rows already. */
export function addRows(
  db: Connection,
  name: TableName,
  task: string,
  kept: number,
  fill: Fill,
): Promise<Written> {
  return writeAs(db, name, task, 'patched', async (table) => void (await fill(table)), { kept });
}

/**
 * Applies a delta to a table that is as `task` left it. Returns undefined if a row to remove is not
 * there; the caller must then roll back, and make every row instead.
 */
export async function patchRows(
  db: Connection,
  name: TableName,
  task: string,
  delta: Delta,
): Promise<Written | undefined> {
  const written = await writeAs(db, name, task, 'patched', async (table) => {
    const places = delta.removed > 0 && (await placesOf(db, table, delta, -1));
    const removal =
      places && (await db.query(`DELETE FROM ${table} WHERE ctid = ANY(ARRAY(${places}))`));
    await db.query(`INSERT INTO ${table} (${columnList(delta.columns)}) ${rowsOf(delta, 1)}`);
    return { added: delta.added, removed: removal ? removal.rowCount! : 0 };
  });
  return written.removed === delta.removed ? written : undefined;
}

/** Deletes, from every table, the rows that a script task loaded. */
export async function clearRowsOf(db: Connection, task: string): Promise<void> {
  await editAs(db, task);
  for (const table of await tablesEditedBy(db, task)) {
    await lockFor(db, table, task);
    await writeDifference(db, table, (await tableColumns(db, table))!, NO_ROWS);
  }
}

/**
 * Leaves a table empty and with these columns, whoever had filled it. Views on it stay, unless it
 * has to be created again because it has other columns or is not ours.
 */
export async function emptyTable(db: Connection, table: Table): Promise<void> {
  const status = await tableStatus(db, table.name);
  if (!status?.watched || status.shape !== (await declaredShape(db, table.columns))) {
    await dropTable(db, table.name, true);
    return createTable(db, table);
  }
  await db.query(`LOCK ${quoteName(table.name)} IN SHARE ROW EXCLUSIVE MODE`);
  await forgetEdits(db, quoteName(table.name));
  await db.query(`DELETE FROM ${quoteName(table.name)}`);
}
