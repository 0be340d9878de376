import { select, type Connection } from '#base/database';
import { quoteName, type Column } from '#base/sql';
import { inferenceTable, type Relation } from '#language/ddlog';

/**
 * A table as it is in the database. After an edit to the app, this may differ from its declaration.
 */
export interface StoredTable {
  /** Its name in SQL, or the subquery that `withVerdicts` puts in its place. */
  readonly quoted: string;
  /** Set by `withVerdicts`: whether a person has judged any of its facts. */
  readonly hasVerdicts?: boolean;
  readonly columns: readonly Column[];
  /** A view's rows have no ctid to find them by again, and cannot be indexed. */
  readonly isView: boolean;
  readonly mayIndex: boolean;
  readonly bytes: number;
  /** Whether its rows are more like documents than sentences. */
  readonly hasLongRows: boolean;
  /** The names of its indexes, and the columns that they begin with. */
  readonly indexes: readonly { readonly name: string; readonly column: string | null }[];
}

/** Describes those of the tables that exist. Their names must be quoted. */
export async function describeTables(
  db: Connection,
  tables: readonly string[],
): Promise<Map<string, StoredTable>> {
  const found = await select<StoredTable>(
    db,
    `SELECT quoted, relkind NOT IN ('r', 'm') AS "isView",
            relkind IN ('r', 'm') AND pg_has_role(relowner, 'USAGE') AS "mayIndex",
            pg_relation_size(class.oid)::float8 AS bytes,
            pg_table_size(class.oid) > 2000 * reltuples AS "hasLongRows",
            (SELECT coalesce(json_agg(json_build_object('name', attname, 'type', format_type(atttypid, NULL))
                                      ORDER BY attnum), '[]')
             FROM pg_attribute WHERE attrelid = class.oid AND attnum > 0 AND NOT attisdropped) AS columns,
            (SELECT coalesce(json_agg(json_build_object('name', index.relname, 'column', attname)), '[]')
             FROM pg_index JOIN pg_class AS index ON index.oid = indexrelid
             LEFT JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0]
             WHERE indrelid = class.oid) AS indexes
     FROM unnest($1::text[]) AS quoted JOIN pg_class AS class ON class.oid = to_regclass(quoted)`,
    [[...new Set(tables)]],
  );
  return new Map(found.map((table) => [table.quoted, table]));
}

export const typeOf = (table: StoredTable | undefined, column: string): string | undefined =>
  table?.columns.find(({ name }) => name === column)?.type;

export const hasColumns = (table: StoredTable | undefined, columns: readonly string[]): boolean =>
  table !== undefined && columns.every((column) => typeOf(table, column));

/**
 * The tables that may hold a relation's rows, the preferred one first. `R_inference` is preferred
 * to `R`, which repeats a fact for each rule that gives it.
 */
export const tableNames = ({ name, variable }: Relation): string[] =>
  variable ? [inferenceTable(name), name] : [name];

/** Where each relation is read from: for a variable relation, its marginals once there are any. */
export async function relationTables(
  db: Connection,
  relations: readonly Relation[],
): Promise<Map<Relation, StoredTable>> {
  const choices = (relation: Relation): string[] =>
    tableNames(relation).map((table) => quoteName(table));
  const tables = await describeTables(db, relations.flatMap(choices));
  return new Map(
    relations.flatMap((relation) => {
      const table = choices(relation).flatMap((quoted) => tables.get(quoted) ?? [])[0];
      return table ? [[relation, table]] : [];
    }),
  );
}
