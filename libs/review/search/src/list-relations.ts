import type { Connection } from '#base/database';
import { quoteName } from '#base/sql';
import type { Program } from '#language/ddlog';
import type { Searchable } from '#review/results';
import { countRows } from '#store/incremental';
import { kindOf } from './roles.js';
import { relationTables, tableNames } from './tables.js';

/** Each relation, with the number of rows that a search of it covers. */
export async function listRelations(db: Connection, { relations }: Program): Promise<Searchable[]> {
  const tables = await relationTables(db, relations);
  const listed = [];
  for (const relation of relations) {
    const table = tableNames(relation).find(
      (name) => quoteName(name) === tables.get(relation)?.quoted,
    );
    const rows = table ? await countRows(db, table) : null;
    listed.push({ name: relation.name, kind: kindOf(relation), rows });
  }
  return listed;
}
