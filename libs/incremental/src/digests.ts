import { select, type Connection } from '#database';
import { digest } from '#plan';
import { quoteName } from '#sql';

/**
 * The hash of the row `r`, as the trigger `dd_state.note_edit` takes it too. Rows are compared by
 * their text because `json` has no equality.
 */
export const ROW_HASH = `hashtextextended(ROW(r.*)::text COLLATE "C", 0)`;

/** SQL for a table's column names and types, as one text. */
export const shapeOf = (table: string): string => `(
  SELECT string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum)
  FROM pg_attribute WHERE attrelid = ${table} AND attnum > 0 AND NOT attisdropped)`;

/** The digest of the bag of rows in a table, given as SQL, found by reading them all. */
export async function scanDigest(db: Connection, table: string): Promise<string> {
  const [{ sum }] = await select<{ sum: string }>(
    db,
    `SELECT coalesce(sum(${ROW_HASH}), 0) AS sum FROM ${table} AS r`,
  );
  return sum;
}

/** The digest of each of these tables that exists. Only those that we do not watch are read. */
export async function tableDigests(
  db: Connection,
  names: readonly string[],
): Promise<Map<string, string>> {
  const found = await select<{ name: string; shape: string; sum: string | null }>(
    db,
    `SELECT wanted.name, now.shape,
            watched.digest + (SELECT coalesce(sum(digest_change), 0)
                              FROM dd_state.edits WHERE edits.id = watched.id) AS sum
     FROM unnest($1::text[], $2::text[]) AS wanted (name, quoted)
     CROSS JOIN LATERAL ${shapeOf('to_regclass(quoted)')} AS now (shape)
     LEFT JOIN dd_state.tables AS watched
            ON watched.id = to_regclass(quoted) AND watched.shape = now.shape
     WHERE now.shape IS NOT NULL`,
    [names, names.map((name) => quoteName(name))],
  );
  const digests = new Map<string, string>();
  for (const { name, shape, sum } of found) {
    digests.set(name, digest([shape, sum ?? (await scanDigest(db, quoteName(name)))]));
  }
  return digests;
}
