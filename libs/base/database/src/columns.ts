import { quoteName, type Column } from '#base/sql';
import type { Connection } from './connect.js';
import { select, selectOften } from './statements.js';

/** A table's or view's columns, or nothing if there is no such table. `table` is quoted. */
export async function tableColumns(db: Connection, table: string): Promise<Column[] | undefined> {
  const columns = await selectOften<Column>(
    db,
    `SELECT attname AS name, format_type(atttypid, atttypmod) AS type
     FROM pg_attribute
     WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped
     ORDER BY attnum`,
    [table],
  );
  return columns.length > 0 ? columns : undefined;
}

/** The columns that a query would give, found without running it. */
export async function queryColumns(db: Connection, query: string): Promise<Column[]> {
  const { fields } = await db.query(`SELECT * FROM (\n${query}\n) AS query LIMIT 0`);
  const types = await select<{ type: string }>(
    db,
    `SELECT format_type(id, modifier) AS type
     FROM unnest($1::oid[], $2::int[]) WITH ORDINALITY AS field (id, modifier, position)
     ORDER BY position`,
    [fields.map((field) => field.dataTypeID), fields.map((field) => field.dataTypeModifier)],
  );
  return fields.map(({ name }, index) => ({ name, type: types[index].type }));
}

/** Column names as SQL: `"a", "b"`, or `t."a", t."b"` with the alias `t`. */
export function columnList(columns: readonly { name: string }[], alias?: string): string {
  return columns.map(({ name }) => (alias ? `${alias}.` : '') + quoteName(name)).join(', ');
}

/** `"a" int, "b" text`, as CREATE TABLE takes them. */
export function columnDefinitions(columns: readonly Column[]): string {
  return columns.map(({ name, type }) => `${quoteName(name)} ${type}`).join(', ');
}
