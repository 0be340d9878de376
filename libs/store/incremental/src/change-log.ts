import { columnList, select, selectOften, tableColumns, type Connection } from '#base/database';
import type { Column } from '#base/sql';
import { digest } from '#language/plan';
import { rowHash, rowText, uncancelled } from './bags.js';
import { shapeOf } from './digests.js';
import { analyze, scratchTable } from './scratch-tables.js';

// The change log. For each statement that changes one of our tables, a trigger adds an entry to
// `dd_state.changes`: its transaction, its numbers of rows, and what it adds to the table's digest.
// The rows of a small change are kept too, as text, in `dd_state.changed_rows`. A task records the
// snapshot in which it read its inputs, so the entries that it has yet to apply are those that the
// snapshot does not see.

export interface RowCounts {
  readonly added: number;
  readonly removed: number;
}

/** A change to a bag of rows, in a temporary table: its columns, and a `dd_sign` of 1 or -1. */
export interface Delta extends RowCounts {
  readonly table: string;
  readonly columns: readonly Column[];
}

/** A delta's added rows, its removed rows, or both, as SQL that can stand in a FROM clause. */
export function rowsOf({ table, columns }: Delta, sign?: 1 | -1): string {
  return `(SELECT ${columnList(columns)} FROM ${table}${sign ? ` WHERE dd_sign = ${sign}` : ''})`;
}

async function countSigns(db: Connection, table: string): Promise<RowCounts> {
  const [counts] = await select<RowCounts>(
    db,
    `SELECT count(*) FILTER (WHERE dd_sign > 0)::float8 AS added,
            count(*) FILTER (WHERE dd_sign < 0)::float8 AS removed FROM ${table}`,
  );
  return counts;
}

/** Makes a delta from a query that gives these columns and a `dd_sign`. */
export async function stageDelta(
  db: Connection,
  columns: readonly Column[],
  query: string,
): Promise<Delta> {
  const signed = `SELECT ${columnList([...columns, { name: 'dd_sign' }])} FROM (${query}) AS signed`;
  const { table } = await scratchTable(db, 'delta', signed);
  return { table, columns, ...(await countSigns(db, table)) };
}

/**
 * Makes a delta from a temporary table of signed rows, without the rows that cancel each other. If
 * all have the same sign, none can cancel, so the table itself is used.
 */
export async function netDelta(
  db: Connection,
  columns: readonly Column[],
  table: string,
): Promise<Delta> {
  const counts = await countSigns(db, table);
  if (counts.added > 0 && counts.removed > 0) {
    const hashed = `SELECT r.*, ${rowHash(columns)} AS dd_hash FROM ${table} AS r`;
    return stageDelta(db, columns, uncancelled(hashed));
  }
  if (counts.removed > 0) await analyze(db, table, { roughly: true });
  return { table, columns, ...counts };
}

/** When a task last read a table: the table's digest then, and the snapshot that it was read in. */
export interface LastRead {
  readonly digest: string | undefined;
  readonly snapshot: string;
}

export interface Changes extends RowCounts {
  /**
   * Where the changed rows are in the log. Absent if they were not kept, or are too many to apply.
   */
  readonly logged?: { readonly ids: readonly string[]; readonly rowType: string };
}

/**
 * The changes to a quoted table since it was last read. Returns undefined if the log cannot tell:
 * the table is not ours, its columns were altered, or the entries have been pruned.
 */
export async function changesSince(
  db: Connection,
  table: string,
  seen: LastRead,
): Promise<Changes | undefined> {
  const [found] = await selectOften<
    RowCounts & { shape: string; before: string; ids: string[]; usable: boolean; rowType: string }
  >(
    db,
    `SELECT shape, reltype::regtype::text AS "rowType",
            coalesce(sum(digest) FILTER (WHERE seen), 0) AS before,
            coalesce(sum(added) FILTER (WHERE NOT seen), 0)::float8 AS added,
            coalesce(sum(removed) FILTER (WHERE NOT seen), 0)::float8 AS removed,
            array_agg(changes.id) FILTER (WHERE NOT seen) AS ids,
            bool_and(logged OR seen) AND
              dd_state.is_small(tables.id, (sum(added + removed) FILTER (WHERE NOT seen))::bigint) AS usable
     FROM dd_state.tables JOIN pg_class ON oid = tables.id
     JOIN dd_state.changes ON relation = tables.id,
          pg_visible_in_snapshot(xid, $2::pg_snapshot) AS seen
     WHERE tables.id = to_regclass($1) AND shape = ${shapeOf('tables.id')}
     GROUP BY tables.id, reltype`,
    [table, seen.snapshot],
  );
  // The entries that the snapshot sees must add up to the digest that was read. If they do, the
  // others are exactly what has changed, even if the log was pruned or the table was made again.
  if (!found || digest([found.shape, found.before]) !== seen.digest) return undefined;
  const { added, removed, ids, usable, rowType } = found;
  return { added, removed, logged: usable ? { ids, rowType } : undefined };
}

/**
 * Reads logged changes into a delta, parsing each row from its text. If rows were both added and
 * removed, the signs of equal rows are summed first, and each row is repeated that many times.
 */
export async function readDelta(
  db: Connection,
  table: string,
  { added, removed, logged: { ids, rowType } }: Required<Changes>,
): Promise<Delta> {
  const rows = `(
    SELECT sign, unnest(contents) AS content FROM dd_state.changed_rows WHERE change = ANY('{${ids.join()}}')) AS logged`;
  return stageDelta(
    db,
    (await tableColumns(db, table))!,
    added === 0 || removed === 0
      ? `SELECT (parsed).*, sign AS dd_sign FROM (SELECT content::${rowType} AS parsed, sign FROM ${rows} OFFSET 0) AS signed`
      : `SELECT (parsed).*, sign(net)::int AS dd_sign
         FROM (SELECT content::${rowType} AS parsed, sum(sign) AS net FROM ${rows}
               GROUP BY content HAVING sum(sign) <> 0 OFFSET 0) AS nets,
              unnest(array_fill(0, ARRAY[abs(net)::int])) AS copies`,
  );
}

/**
 * Logs a change to a view, which has no trigger to do it. This writes what the trigger would: an
 * entry, and for a small change its rows as text, in arrays of about 4 MB (2 ** 22 bytes).
 */
export async function logChange(db: Connection, view: string, delta: Delta): Promise<void> {
  const { table, columns, added, removed } = delta;
  if (added + removed === 0) return;
  await db.query(
    `WITH entry AS (SELECT nextval('dd_state.changes_id_seq') AS id, dd_state.is_small($1, $2::bigint + $3) AS logged),
     signed AS MATERIALIZED (SELECT ${rowText(columns)} AS content, dd_sign AS sign FROM ${table} AS r),
     logged AS (
       INSERT INTO dd_state.changed_rows SELECT (SELECT id FROM entry), sign, array_agg(content)
       FROM (SELECT *, sum(octet_length(content)) OVER (ROWS UNBOUNDED PRECEDING) >> 22 AS pack FROM signed) AS packed
       WHERE (SELECT logged FROM entry) GROUP BY sign, pack
     )
     INSERT INTO dd_state.changes (id, relation, added, removed, digest, logged)
     SELECT id, $1::regclass, $2, $3, (SELECT sum(sign * hashtextextended(content, 0)::numeric) FROM signed), logged
     FROM entry`,
    [view, added, removed],
  );
}

/**
 * Keeps the log short. The entries of a table that all its readers have seen are summed into one,
 * which leaves the table's digest and row count as they were, and their rows are dropped. The sum
 * is filed under transaction 1, which every snapshot sees.
 */
export async function pruneChanges(
  db: Connection,
  readers: readonly { readonly task: string; readonly table: string }[],
): Promise<void> {
  // An entry whose transaction has yet to happen here came with a dump of another server. No
  // snapshot would see it, so it is summed too.
  await db.query(
    `WITH reader AS (
       SELECT to_regclass(quoted) AS relation, snapshot
       FROM unnest($1::text[], $2::text[]) AS reader (name, quoted) JOIN dd_state.tasks USING (name)
     ),
     folded AS (
       DELETE FROM dd_state.changes
       WHERE relation IN (SELECT relation FROM dd_state.changes WHERE xid <> '1')
         AND (xid >= pg_snapshot_xmax(pg_current_snapshot()) OR NOT EXISTS (
           SELECT FROM reader
           WHERE reader.relation = changes.relation AND NOT pg_visible_in_snapshot(xid, snapshot)))
       RETURNING *
     ),
     dropped AS (DELETE FROM dd_state.changed_rows WHERE change IN (SELECT id FROM folded))
     INSERT INTO dd_state.changes (relation, xid, added, removed, digest)
     SELECT relation, '1', sum(added - removed), 0, sum(digest) FROM folded GROUP BY relation`,
    [readers.map(({ task }) => task), readers.map(({ table }) => table)],
  );
}

/** Deletes our records of tables that no longer exist, whoever dropped them. */
export async function forgetDroppedTables(db: Connection): Promise<void> {
  await db.query(`
    WITH gone AS (DELETE FROM dd_state.tables WHERE id NOT IN (SELECT oid FROM pg_class) RETURNING id),
    edits AS (DELETE FROM dd_state.edits WHERE id IN (TABLE gone)),
    changes AS (DELETE FROM dd_state.changes WHERE relation IN (TABLE gone) RETURNING id)
    DELETE FROM dd_state.changed_rows WHERE change IN (TABLE changes)`);
}
