import { select, type Connection } from '#database';
import { quoteName, quoteText } from '#sql';
import { ROW_HASH } from './digests.js';

/**
 * What this transaction goes on to add to our tables counts as the output of `task`; without one,
 * as the output of the script that started us, or else as the user's own.
 */
export async function editAs(db: Connection, task: string | undefined): Promise<void> {
  await db.query(`SET LOCAL deepdive.task TO ${task ? quoteText(task) : 'DEFAULT'}`);
}

/** The environment that does the same for any PostgreSQL client that a script starts. */
export function editAsEnvironment(task: string): NodeJS.ProcessEnv {
  const option = `-c deepdive.task=${task.replace(/[\\\s]/g, '\\$&')}`;
  return { PGOPTIONS: `${process.env.PGOPTIONS ?? ''} ${option}`.trim() };
}

/** SQL for the rows that edits added to table $1 and that are still there: hash, copies. */
const added = (owners: string): string => `
  SELECT hash, sum(copies) AS copies
  FROM dd_state.edits, unnest(hashes) AS hash
  WHERE id = $1::regclass AND ${owners}
  GROUP BY hash HAVING sum(copies) > 0`;

const numberedRows = (table: string): string => `
  SELECT place, hash, row_number() OVER (PARTITION BY hash) AS copy
  FROM (SELECT r.ctid AS place, ${ROW_HASH} AS hash FROM ${table} AS r) AS hashed`;

/** How many rows of a table were added by anyone but `task`. */
export async function countAddedRows(db: Connection, name: string, task: string): Promise<number> {
  const [{ count }] = await select<{ count: string }>(
    db,
    `SELECT coalesce(sum(copies), 0) AS count FROM (${added('owner <> $2')}) AS added`,
    [quoteName(name), task],
  );
  return Number(count);
}

/** Deletes all rows of a table but those that others than `task` added. Returns how many stay. */
export async function keepOnlyAddedRows(
  db: Connection,
  name: string,
  task: string,
): Promise<number> {
  const table = quoteName(name);
  const kept = await countAddedRows(db, name, task);
  if (kept === 0) {
    await db.query(`DELETE FROM ${table}`);
    await forgetEdits(db, name);
    return 0;
  }
  await db.query(
    `DELETE FROM ${table} WHERE ctid IN (
       SELECT place FROM (${numberedRows(table)}) AS numbered
       LEFT JOIN (${added('owner <> $2')}) AS added USING (hash)
       WHERE copy > coalesce(copies, 0))`,
    [table, task],
  );
  // Removals have been undone or are final, so only the additions that stand are remembered.
  await db.query(
    `WITH old AS (DELETE FROM dd_state.edits WHERE id = $1::regclass RETURNING *),
     owned AS (
       SELECT owner, hash, sum(copies) AS copies, sum(sum(copies)) OVER (PARTITION BY hash) AS total
       FROM old, unnest(hashes) AS hash WHERE owner <> $2 GROUP BY owner, hash
     )
     INSERT INTO dd_state.edits
     SELECT $1::regclass, owner, least(copies, total), array_agg(hash), 0
     FROM owned WHERE least(copies, total) > 0
     GROUP BY owner, least(copies, total), hash & 15`,
    [table, task],
  );
  return kept;
}

/** From now on a table's rows all count as its task's output, which the task may replace. */
export async function forgetEdits(db: Connection, name: string): Promise<void> {
  await db.query(
    `WITH old AS (DELETE FROM dd_state.edits WHERE id = $1::regclass RETURNING digest_change)
     UPDATE dd_state.tables SET digest = digest + (SELECT coalesce(sum(digest_change), 0) FROM old)
     WHERE id = $1::regclass`,
    [quoteName(name)],
  );
}

/** Deletes, from every table, the rows that a script task loaded. */
export async function clearRowsOf(db: Connection, task: string): Promise<void> {
  const tables = await select<{ table: string }>(
    db,
    `SELECT DISTINCT id::text AS table FROM dd_state.edits
     WHERE owner = $1 AND pg_table_is_visible(id)`,
    [task],
  );
  await editAs(db, task);
  for (const { table } of tables) {
    await db.query(
      `DELETE FROM ${table} WHERE ctid IN (
         SELECT place FROM (${numberedRows(table)}) AS numbered
         JOIN (${added('owner = $2')}) AS added USING (hash)
         WHERE copy <= copies)`,
      [table, task],
    );
  }
}
