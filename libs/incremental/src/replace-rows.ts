import { select, sqlState, type Connection } from '#database';
import { describeError, UserError } from '#diagnostics';
import type { Table } from '#plan';
import { quoteName } from '#sql';
import { countAddedRows, forgetEdits, keepOnlyAddedRows } from './edits.js';
import { claimTable, createTable, declaredShape, dropTable, tableStatus } from './owned-tables.js';

const HAS_DEPENDANTS = '2BP01';

async function isEmpty(db: Connection, name: string): Promise<boolean> {
  return (await select(db, `SELECT FROM ${quoteName(name)} LIMIT 1`)).length === 0;
}

async function rebuild(db: Connection, table: Table, task: string): Promise<void> {
  const { name } = table;
  if ((await countAddedRows(db, name, task)) > 0) {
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
  await createTable(db, table);
}

/** Makes sure that a table exists, has these columns, and is ours to write. */
async function makeWritable(db: Connection, table: Table, task: string): Promise<void> {
  const { name } = table;
  const status = await tableStatus(db, name);
  if (!status) return createTable(db, table);
  const fits = status.kind === 'r' && status.shape === (await declaredShape(db, table));
  if (status.ours) return fits && status.watched ? undefined : rebuild(db, table, task);
  if (fits && (await isEmpty(db, name))) return claimTable(db, name);
  throw new UserError(`deepdive did not create the table ${name}, and will not overwrite it`, {
    hint:
      `use it as it is with \`deepdive mark done ${name}\`, rename or drop it,` +
      ' or name another database in db.url',
  });
}

/**
 * Replaces the rows that `task` gave a table with those that `fill` inserts, inside the caller's
 * transaction. Rows that others added stay; their number is returned. DELETE, unlike TRUNCATE or
 * a rename, lets readers go on seeing the old rows and keeps users' views, indexes and grants.
 */
export async function replaceRows(
  db: Connection,
  table: Table,
  task: string,
  fill: (quotedTable: string) => Promise<unknown>,
): Promise<number> {
  const quoted = quoteName(table.name);
  await makeWritable(db, table, task);
  await db.query(`LOCK ${quoted} IN SHARE ROW EXCLUSIVE MODE`);
  await db.query(`SELECT set_config('deepdive.replacing', $1::regclass::oid::text, true)`, [
    quoted,
  ]);
  const kept = await keepOnlyAddedRows(db, table.name, task);
  await fill(quoted);
  await db.query(`SELECT set_config('deepdive.replacing', '', true)`);
  await claimTable(db, table.name);
  await db.query(`ANALYZE ${quoted}`);
  return kept;
}

/** Leaves a table empty and with these columns, whoever had filled it. Views on it stay if they can. */
export async function emptyTable(db: Connection, table: Table): Promise<void> {
  const status = await tableStatus(db, table.name);
  if (!status?.watched || status.shape !== (await declaredShape(db, table))) {
    await dropTable(db, table.name, true);
    return createTable(db, table);
  }
  await db.query(`DELETE FROM ${quoteName(table.name)}`);
  await forgetEdits(db, table.name);
}
