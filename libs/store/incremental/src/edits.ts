import { select, selectOften, type Connection } from '#base/database';
import { quoteText } from '#base/sql';
import { rowHash } from './bags.js';

// Tracks which rows a task wrote and which a user or a script added, so that a rerun replaces only
// the task's. Users' tables have no hidden column for this, so it is kept beside them:
//
// - The editor is whoever is writing: a task, by its name, or '' for users.
// - Each table has an owner, in `dd_state.tables`. The owner's writes are not recorded.
// - When any other editor writes, the trigger records an edit in `dd_state.edits`: the hashes of
//   the rows, with `copies` of 1 for rows added and -1 for rows removed.
//
// So the owner has every row that no edit accounts for. Table names are quoted in this file.

/**
 * Makes `task` the editor for the rest of this transaction. Without a task, the editor goes back to
 * the connection's own: the script task that started this process, or else the user.
 */
export async function editAs(db: Connection, task: string | undefined): Promise<void> {
  await db.query(`SET LOCAL deepdive.task TO ${task ? quoteText(task) : 'DEFAULT'}`);
}

/** The environment that makes `task` the editor for any PostgreSQL client that a script starts. */
export function editAsEnvironment(task: string, attempt = ''): NodeJS.ProcessEnv {
  const option = `-c deepdive.task=${task.replace(/[\\\s]/g, '\\$&')}${attempt && ` -c deepdive.attempt=${attempt}`}`;
  return { PGOPTIONS: `${process.env.PGOPTIONS ?? ''} ${option}`.trim() };
}

/** SQL for the present editor. */
export const EDITOR = `coalesce(current_setting('deepdive.task', true), '')`;

/** SQL for the hashes of others' rows in a table, one for each copy. Call `takeOver` first. */
export const editedRows = (table: string): string => `
  SELECT dd_hash FROM dd_state.edits, unnest(hashes) AS dd_hash, generate_series(1, copies)
  WHERE id = ${quoteText(table)}::regclass`;

/**
 * How many rows of a table were added by anyone but `task`. If the task owns the table, those are
 * the rows that edits added more often than they removed. If not, they are all but the task's
 * edits.
 */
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

/** A condition on `dd_state.tables`: the task $1 owns the table, or has edited it. */
const MAY_HOLD = '(owner = $1 OR id IN (SELECT id FROM dd_state.edits WHERE owner = $1))';

/** Whether a table may hold rows of `task`. */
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

/** Gives all of a table's rows to `owner`, or by default to the present editor. */
export async function forgetEdits(db: Connection, table: string, owner?: string): Promise<void> {
  await db.query(
    `WITH forgotten AS (DELETE FROM dd_state.edits WHERE id = $1::regclass)
     UPDATE dd_state.tables SET owner = coalesce($2, ${EDITOR}) WHERE id = $1::regclass`,
    [table, owner],
  );
}

/**
 * Makes the present editor the owner of a table if it is empty, so that the rows about to be loaded
 * need not be hashed as edits. It looks before it locks, so that other loads do not wait.
 */
export async function adoptIfEmpty(db: Connection, table: string): Promise<void> {
  const vacant = `
    SELECT FROM dd_state.tables
    WHERE id = $1::regclass AND owner <> ${EDITOR} AND NOT EXISTS (SELECT FROM ${table})`;
  if ((await select(db, vacant, [table])).length === 0) return;
  await db.query(`LOCK ${table} IN SHARE ROW EXCLUSIVE MODE`);
  if ((await select(db, vacant, [table])).length > 0) await forgetEdits(db, table);
}

/**
 * Makes `task` the owner of a table, which the caller has locked, and returns how many of its rows
 * are others'. Afterwards the edits list exactly those rows, and no removals. A removed row of the
 * task's comes back when the task writes its rows again; anyone else's stays removed.
 *
 * Copies of a row cannot be told apart, so the query shares them out by counting, hash by hash:
 *
 * 1. `old` and `handed` delete the edits and change the owner. `edit` has the edits, a hash a row.
 * 2. `stock` counts the copies that the table holds.
 * 3. `claim` is how many copies each editor but `task` has added, less those that it removed. The
 *    old owner's writes were not recorded, so its claim is the stock less all the edits.
 * 4. `granted` settles the claims. Together, others get the sum of their claims, so one's removal
 *    cancels another's addition; but never more than the stock, since `task` may have removed some.
 *    Positive claims are served from that total in the order of their editors' names: each gets
 *    what it claims, or what the earlier ones have left. Negative claims sort last, and get
 *    nothing.
 * 5. `kept` stores the grants as the new edits, split by hash into 16 arrays to keep each small.
 *
 * For example, the script S owns a table and has loaded x, x and y. A user adds z and deletes an x.
 * The task T adds a y, and then takes over:
 *
 *   row  stock  edits    claims          others get  granted  left to T
 *   x    1      user -1  S 2, user -1    1           S 1      0
 *   y    2      T +1     S 1             1           S 1      1
 *   z    1      user +1  S 0, user 1     1           user 1   0
 */
export async function takeOver(db: Connection, table: string, task: string): Promise<number> {
  const [{ owner, mixed }] = await select<{ owner: string; mixed: boolean }>(
    db,
    `SELECT owner, EXISTS (SELECT FROM ${table}) AND
                   (owner <> $2 OR EXISTS (SELECT FROM dd_state.edits WHERE id = tables.id)) AS mixed
     FROM dd_state.tables WHERE id = $1::regclass`,
    [table, task],
  );
  // Usually the table is empty, or has only the task's rows, and nothing need be hashed.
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
