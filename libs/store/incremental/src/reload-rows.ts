import { select, tableColumns, type Connection } from '#base/database';
import type { CopyText } from '#base/sql';
import type { Table } from '#language/plan';
import { tableDigests } from './digests.js';
import { countRows, quoted } from './owned-tables.js';
import { PrefixSkipper, type PrefixDigest } from './prefix-digest.js';
import { addRows, lockTarget, replaceLockedRows, type Written } from './replace-rows.js';
import { createWorkTable, workTable } from './work-tables.js';

// Most input files only grow. So a load stores a prefix digest of its rows, and if the next load
// begins with the same rows, only the rest is sent to the database. The digest is of the rows as
// they were sent, not of the file, so a change to the file's encoding or settings cannot fool it.

/** A smaller load stores no digest: comparing its rows takes less time than storing one. */
const LEAST_BYTES = 2 ** 20;

/** The work table with the last load's prefix digest (`trail`) and its table's `digest` then. */
const STORED = 'trail';

/** Tells a load to leave out its source's first rows, because the table has them already. */
export interface Skip {
  /** How many are left out, so that an error can name the right line. */
  readonly rows: number;
  /** The load must pass all its rows through this. */
  readonly rest: (rows: CopyText) => CopyText;
}

/** The prefix digest of the last load, unless the table has changed since. */
async function readPrefixDigest(
  db: Connection,
  table: Table,
  task: string,
): Promise<PrefixDigest | undefined> {
  const stored = workTable(task, STORED);
  if (!(await tableColumns(db, stored))) return undefined;
  const query = `SELECT trail FROM ${stored} WHERE digest = $1`;
  const digests = await tableDigests(db, [quoted(table.name)]);
  return (await select<{ trail: PrefixDigest }>(db, query, digests)).at(0)?.trail;
}

/**
 * `replaceRows`, for a source that can be read twice. If it begins with all the rows of the last
 * load, only the rest is copied, and nothing is compared. If that hope fails, `copy` is called a
 * second time, for all the rows.
 */
export async function reloadRows(
  db: Connection,
  table: Table,
  task: string,
  copy: (quotedTable: string, skip: Skip) => Promise<unknown>,
): Promise<Written> {
  const others = await lockTarget(db, table, task);
  const earlier = others === 0 ? await readPrefixDigest(db, table, task) : undefined;
  let skipper = new PrefixSkipper(earlier);
  const rest = (rows: CopyText): CopyText => skipper.rest(rows);
  let written: Written | undefined;
  if (earlier) {
    const skip = { rows: await countRows(db, table.name), rest };
    written = await addRows(db, table.name, task, skip.rows, (target) => copy(target, skip));
  }
  if (!written || !skipper.continued) {
    skipper = new PrefixSkipper();
    written = await replaceLockedRows(db, table, task, others, (target) =>
      copy(target, { rows: 0, rest }),
    );
  }
  const { prefixDigest } = skipper;
  if (prefixDigest.bytes >= LEAST_BYTES && written.others === 0) {
    const [digest] = await tableDigests(db, [quoted(table.name)]);
    await createWorkTable(db, task, STORED, '(digest text, trail json)');
    await db.query(`INSERT INTO ${workTable(task, STORED)} VALUES ($1, $2)`, [
      digest,
      prefixDigest,
    ]);
  }
  return written;
}
