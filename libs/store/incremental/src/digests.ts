import { select, selectOften, type Connection } from '#base/database';
import { digest } from '#language/plan';
import { rowHash } from './bags.js';

// A table's digest tells whether it has changed. It covers the columns and a sum over the rows, so
// the rows' order does not matter, and the change log can keep it up to date by addition. A large
// change adds a random number instead of hashing its rows. So equal digests mean equal rows, but
// equal rows may have different digests.

/** SQL for a table's column names and types, as one text. */
export const shapeOf = (table: string): string => `(
  SELECT string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum)
  FROM pg_attribute WHERE attrelid = ${table} AND attnum > 0 AND NOT attisdropped)`;

/** The sum of the hashes of a quoted table's rows, found by reading them all. */
async function scanDigest(db: Connection, table: string): Promise<string> {
  const [{ sum }] = await select<{ sum: string }>(
    db,
    `SELECT coalesce(sum(${rowHash()}), 0) AS sum FROM ${table} AS r`,
  );
  return sum;
}

/**
 * The digest of each of these quoted tables, or undefined if it does not exist. It comes from the
 * change log where we keep one. Any other table is read in full.
 */
export async function tableDigests(
  db: Connection,
  tables: readonly string[],
): Promise<(string | undefined)[]> {
  const found = await selectOften<{ shape: string | null; sum: string | null }>(
    db,
    `SELECT now.shape,
            CASE WHEN watched.id IS NOT NULL THEN
              (SELECT coalesce(sum(digest), 0) FROM dd_state.changes WHERE relation = watched.id)
            END AS sum
     FROM unnest($1::text[]) WITH ORDINALITY AS wanted (quoted, position)
     CROSS JOIN LATERAL ${shapeOf('to_regclass(quoted)')} AS now (shape)
     LEFT JOIN dd_state.tables AS watched
            ON watched.id = to_regclass(quoted) AND watched.shape = now.shape
     ORDER BY position`,
    [tables],
  );
  const digests = [];
  for (const [index, { shape, sum }] of found.entries()) {
    digests.push(shape ? digest([shape, sum ?? (await scanDigest(db, tables[index]))]) : undefined);
  }
  return digests;
}
