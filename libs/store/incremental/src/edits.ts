import { select, selectOften, type Connection } from '#base/database';
import { quoteText } from '#base/sql';
import { rowHash } from './bags.js';

// Whose each row of a table is. Tables are quoted here.

/**
 * What this transaction goes on to add to our tables counts as the output of `task`; without one,
 * as the output of the script that started us, or else as the user's own.
 */
export async function editAs(db: Connection, task: string | undefined): Promise<void> {
  await db.query(`SET LOCAL deepdive.task TO ${task ? quoteText(task) : 'DEFAULT'}`);
}

/** The environment that does the same for any PostgreSQL client that a script starts. */
export function editAsEnvironment(task: string, attempt = ''): NodeJS.ProcessEnv {
  const option = `-c deepdive.task=${task.replace(/[\\\s]/g, '\\$&')}${attempt && ` -c deepdive.attempt=${attempt}`}`;
  return { PGOPTIONS: `${process.env.PGOPTIONS ?? ''} ${option}`.trim() };
}

export const EDITOR = `coalesce(current_setting('deepdive.task', true), '')`;

/** SQL for the hashes of a table's edited rows, one row for each copy that `takeOver` left. */
export const editedRows = (table: string): string => `
  SELECT dd_hash FROM dd_state.edits, unnest(hashes) AS dd_hash, generate_series(1, copies)
  WHERE id = ${quoteText(table)}::regclass`;

/** How many rows of a table were added by anyone but `task`. */
export async function countAddedRows(db: Connection, table: string, task: string): Promise<number> {
  const [{ count }] = await selectOften<{ count: string }>(
    db,
    `WITH edit AS (SELECT owner, copies, unnest(hashes) AS hash FROM dd_state.edits WHERE id = $1::regclass)
     SELECT CASE WHEN owner = $2
       THEN (SELECT coalesce(sum(copies), 0)
             FROM (SELECT sum(copies) AS copies FROM edit GROUP BY hash) AS net WHERE copies > 0)
       ELSE dd_state.row_count(id) - (SELECT greatest(sum(copies), 0) FROM edit WHERE owner = $2)
     END AS count
     FROM dd_state.tables WHERE id = $1::regclass`,
    [table, task],
  );
  return Number(count);
}

const MAY_HOLD = '(owner = $1 OR id IN (SELECT id FROM dd_state.edits WHERE owner = $1))';

export async function holdsRowsOf(db: Connection, table: string, task: string): Promise<boolean> {
  const query = `SELECT FROM dd_state.tables WHERE id = $2::regclass AND ${MAY_HOLD}`;
  return (await select(db, query, [task, table])).length > 0;
}

/** The tables that may hold rows of `task`. */
export async function tablesEditedBy(db: Connection, task: string): Promise<string[]> {
  const tables = await select<{ table: string }>(
    db,
    `SELECT id::text AS table FROM dd_state.tables
     WHERE pg_table_is_visible(id) AND shape IS NOT NULL AND ${MAY_HOLD}`,
    [task],
  );
  return tables.map(({ table }) => table);
}

/** From now on all of a table's rows are `owner`'s; without one, the present editor's. */
export async function forgetEdits(db: Connection, table: string, owner?: string): Promise<void> {
  await db.query(
    `WITH forgotten AS (DELETE FROM dd_state.edits WHERE id = $1::regclass)
     UPDATE dd_state.tables SET owner = coalesce($2, ${EDITOR}) WHERE id = $1::regclass`,
    [table, owner],
  );
}

/** Makes the present editor the owner of a table that is empty, so that its rows need no hashing. */
export async function adoptIfEmpty(db: Connection, table: string): Promise<void> {
  const vacant = `
    SELECT FROM dd_state.tables
    WHERE id = $1::regclass AND owner <> ${EDITOR} AND NOT EXISTS (SELECT FROM ${table})`;
  if ((await select(db, vacant, [table])).length === 0) return;
  await db.query(`LOCK ${table} IN SHARE ROW EXCLUSIVE MODE`);
  if ((await select(db, vacant, [table])).length > 0) await forgetEdits(db, table);
}

/**
 * Makes `task` the owner of a locked table. Its edits are then exactly the rows of others that are
 * still there, whose number is returned: a removal is undone by the task, or else is final.
 */
export async function takeOver(db: Connection, table: string, task: string): Promise<number> {
  const [{ owner, mixed }] = await select<{ owner: string; mixed: boolean }>(
    db,
    `SELECT owner, EXISTS (SELECT FROM ${table}) AND
                   (owner <> $2 OR EXISTS (SELECT FROM dd_state.edits WHERE id = tables.id)) AS mixed
     FROM dd_state.tables WHERE id = $1::regclass`,
    [table, task],
  );
  if (!mixed) {
    await forgetEdits(db, table, task);
    return 0;
  }
  const [{ count }] = await select<{ count: string }>(
    db,
    `WITH old AS (DELETE FROM dd_state.edits WHERE id = $1::regclass RETURNING *),
     handed AS (UPDATE dd_state.tables SET owner = $2 WHERE id = $1::regclass),
     edit AS (SELECT owner, unnest(hashes) AS hash, copies FROM old),
     stock AS (SELECT ${rowHash()} AS hash, count(*) AS held FROM ${table} AS r GROUP BY 1),
     claim AS (
       SELECT owner, hash, sum(copies) AS copies
       FROM (TABLE edit UNION ALL SELECT $3, hash, held FROM stock
                        UNION ALL SELECT $3, hash, -copies FROM edit) AS every_claim
       WHERE owner <> $2 GROUP BY owner, hash
     ),
     granted AS (
       SELECT owner, hash,
              least(copies, least(held, sum(copies) OVER (PARTITION BY hash)) + copies
                            - sum(copies) OVER (PARTITION BY hash ORDER BY copies < 0, owner)) AS copies
       FROM claim JOIN stock USING (hash)
     ),
     kept AS (
       INSERT INTO dd_state.edits
       SELECT $1::regclass, owner, copies, array_agg(hash) FROM granted WHERE copies > 0
       GROUP BY owner, copies, hash & 15
     )
     SELECT coalesce(sum(copies), 0) AS count FROM granted WHERE copies > 0`,
    [table, task, owner],
  );
  return Number(count);
}
