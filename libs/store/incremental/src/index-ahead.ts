import { select, transaction, type Connection } from '#base/database';
import { joinedColumns } from '#language/ddlog';
import { kindOf, type Task } from '#language/plan';
import { INDEXED_BYTES, prepareBestLookup } from './lookups.js';
import { inputTable } from './udf/caches.js';
import { analyzeInputOnce } from './udf/update-input.js';

const MS_PER_ROW = 0.001;

/**
 * Indexes the large tables that tasks have filled, the largest first, as far as that fits into about
 * so many milliseconds. What it leaves is indexed by the first change that has to search it.
 */
export async function indexAhead(
  db: Connection,
  tasks: readonly Task[],
  milliseconds: number,
): Promise<void> {
  const deadline = performance.now() + milliseconds;
  const joins = tasks.flatMap((task) => kindOf(task).queries?.(task) ?? []).flatMap(joinedColumns);
  const caches = await select<{ id: number }>(
    db,
    'SELECT id FROM dd_work.memories WHERE published',
  );
  const tables = await select<{ quoted: string; name: string; rows: number; isInput: boolean }>(
    db,
    `SELECT oid::regclass::text AS quoted, relname AS name, reltuples::float8 AS rows, oid = ANY($2::regclass[]) AS "isInput"
     FROM pg_class
     WHERE relkind = 'r' AND (pg_table_is_visible(oid) OR relnamespace = 'dd_work'::regnamespace)
       AND (oid IN (SELECT id FROM dd_state.tables WHERE owner <> '') OR oid = ANY($2::regclass[]))
       AND pg_table_size(oid) > $1
       AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = oid AND indexrelid::regclass::text ~ 'dd_lookup_')
     ORDER BY reltuples DESC`,
    [INDEXED_BYTES, caches.map(({ id }) => inputTable(id))],
  );
  for (const { quoted, name, rows, isInput } of tables) {
    if (performance.now() + rows * MS_PER_ROW > deadline) continue;
    const joined = joins.flatMap(({ table, column }) => (table === name ? column : []));
    await transaction(db, async () => {
      if (isInput) await analyzeInputOnce(db, `dd_work.${name}`);
      await prepareBestLookup(db, quoted, joined);
    });
  }
}
