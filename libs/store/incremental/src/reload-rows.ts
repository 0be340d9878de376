import { select, tableColumns, type Connection } from '#base/database';
import type { CopyText } from '#base/sql';
import type { Table } from '#language/plan';
import { tableDigests } from './digests.js';
import { countRows, quoted } from './owned-tables.js';
import { addRows, lockTarget, replaceLockedRows, type Written } from './replace-rows.js';
import { TrailFollower, type Trail } from './stream-trail.js';
import { createWorkTable, workTable } from './work-tables.js';

// Most files only grow. The trail is of the rows as they were sent, not of the file, so it holds
// whatever became of the file's encoding or of the settings that it is read with.

/** Fewer are compared in less time than their trail takes to store. */
const TRAILED_BYTES = 2 ** 20;

/** Leaves out of a source's rows the first so many, which the table has. */
export interface Skip {
  readonly rows: number;
  readonly rest: (rows: CopyText) => CopyText;
}

/** The trail of the last load, if the table has just those rows. Then it is locked. */
async function readTrail(db: Connection, table: Table, task: string): Promise<Trail | undefined> {
  const stored = workTable(task, 'trail');
  if (!(await tableColumns(db, stored))) return undefined;
  const query = `SELECT trail FROM ${stored} WHERE digest = $1`;
  const digests = await tableDigests(db, [quoted(table.name)]);
  return (await select<{ trail: Trail }>(db, query, digests)).at(0)?.trail;
}

/**
 * `replaceRows`, for a source that can be read twice. If it begins with the rows that it had, only
 * the rest is copied, and nothing is compared.
 */
export async function reloadRows(
  db: Connection,
  table: Table,
  task: string,
  copy: (quotedTable: string, skip: Skip) => Promise<unknown>,
): Promise<Written> {
  const others = await lockTarget(db, table, task);
  const earlier = others === 0 ? await readTrail(db, table, task) : undefined;
  let follower = new TrailFollower(earlier);
  const rest = (rows: CopyText): CopyText => follower.rest(rows);
  let written: Written | undefined;
  if (earlier) {
    const skip = { rows: await countRows(db, table.name), rest };
    written = await addRows(db, table.name, task, skip.rows, (target) => copy(target, skip));
  }
  if (!written || !follower.continued) {
    follower = new TrailFollower();
    written = await replaceLockedRows(db, table, task, others, (target) =>
      copy(target, { rows: 0, rest }),
    );
  }
  const { trail } = follower;
  if (trail.bytes >= TRAILED_BYTES && written.others === 0) {
    const [digest] = await tableDigests(db, [quoted(table.name)]);
    await createWorkTable(db, task, 'trail', '(digest text, trail json)');
    await db.query(`INSERT INTO ${workTable(task, 'trail')} VALUES ($1, $2)`, [digest, trail]);
  }
  return written;
}
