import { columnDefinitions, select, selectOften, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import type { Table } from '#language/plan';
import { rowHash } from './bags.js';
import { shapeOf } from './digests.js';
import { EDITOR } from './edits.js';

const TRIGGERS = {
  INSERT: 'REFERENCING NEW TABLE AS added',
  UPDATE: 'REFERENCING OLD TABLE AS removed NEW TABLE AS added',
  DELETE: 'REFERENCING OLD TABLE AS removed',
  TRUNCATE: '',
};

/** A user's table by its bare name, or the private output of a task. */
export type TableName = string | { readonly outputOf: string };

export const quoted = (name: TableName): string =>
  typeof name === 'string' ? quoteName(name) : quoteName('dd_work', `${name.outputOf}:output`);

export interface TableStatus {
  /** pg_class's `relkind`: `r` for a table, `v` for a view, `m` for a materialised one. */
  readonly kind: string;
  /** Its columns' names and types, as one text. */
  readonly shape: string;
  /** Whether we created it. */
  readonly ours: boolean;
  /** Whether the change log covers it: it is ours, and nobody has altered its columns. */
  readonly watched: boolean;
}

export async function tableStatus(
  db: Connection,
  name: TableName,
): Promise<TableStatus | undefined> {
  const [status] = await selectOften<TableStatus>(
    db,
    `SELECT relkind AS kind, now.shape, tables.id IS NOT NULL AS ours,
            coalesce(tables.shape = now.shape, false) AS watched
     FROM pg_class
     CROSS JOIN LATERAL ${shapeOf('pg_class.oid')} AS now (shape)
     LEFT JOIN dd_state.tables ON tables.id = pg_class.oid
     WHERE pg_class.oid = to_regclass($1)`,
    [quoted(name)],
  );
  return status;
}

/**
 * Adds the triggers that log a table's changes. They are enabled ALWAYS, because bulk loaders turn
 * ordinary triggers off. The table is made LOGGED, because a crash empties an unlogged one without
 * firing any trigger.
 */
async function watch(db: Connection, table: string): Promise<void> {
  const triggers = Object.entries(TRIGGERS).map(
    ([event, transitions]) => `
      CREATE TRIGGER dd_${event} AFTER ${event} ON ${table} ${transitions}
      FOR EACH STATEMENT EXECUTE FUNCTION dd_state.note_change();
      ALTER TABLE ${table} ENABLE ALWAYS TRIGGER dd_${event}`,
  );
  await db.query([`ALTER TABLE ${table} SET LOGGED`, ...triggers].join(';'));
}

/**
 * Records that we created a table or view, and gives its rows so far to the present editor. From
 * now on triggers log a table's changes. A task that claims a view as its output logs them itself.
 * Passing the number of `rows` saves counting them.
 */
export async function claimTable(db: Connection, name: TableName, rows?: number): Promise<void> {
  const table = quoted(name);
  const isPrivate = typeof name !== 'string';
  const { kind, shape } = (await tableStatus(db, name))!;
  if (kind === 'r') await watch(db, table);
  const watched = kind === 'r' || isPrivate;
  await db.query(`INSERT INTO dd_state.tables VALUES ($1::regclass, $2, ${EDITOR}, $3)`, [
    table,
    watched ? shape : null,
    isPrivate,
  ]);
  if (!watched) return;
  // The log's first entry gets a random digest. For a small table the rows' hashes replace it, so
  // that making the table again with the same rows does not count as a change.
  const [{ id }] = await select<{ id: string }>(
    db,
    `INSERT INTO dd_state.changes (relation, added, removed)
     SELECT $1::regclass, ${rows ?? `(SELECT count(*) FROM ${table})`}, 0 RETURNING id`,
    [table],
  );
  await db.query(
    `UPDATE dd_state.changes SET digest = (SELECT coalesce(sum(${rowHash()}), 0) FROM ${table} AS r)
     WHERE id = $1 AND dd_state.is_small(relation, added)`,
    [id],
  );
}

/** Drops a table or view if there is one. With `cascade`, views on it go too. */
export async function dropTable(db: Connection, name: TableName, cascade = false): Promise<void> {
  const status = await tableStatus(db, name);
  if (!status) return;
  const what = { v: 'VIEW', m: 'MATERIALIZED VIEW', f: 'FOREIGN TABLE' }[status.kind] ?? 'TABLE';
  await db.query(`DROP ${what} ${quoted(name)} ${cascade ? 'CASCADE' : ''}`);
}

export async function createTable(db: Connection, { name, columns }: Table): Promise<void> {
  await db.query(`CREATE TABLE ${quoteName(name)} (${columnDefinitions(columns)})`);
  await claimTable(db, name);
}

/** A table's shape as PostgreSQL would spell it, for comparing with `TableStatus.shape`. */
export async function declaredShape(db: Connection, columns: Table['columns']): Promise<string> {
  await db.query(`CREATE TEMP TABLE dd_shape (${columnDefinitions(columns)})`);
  const [{ shape }] = await select<{ shape: string }>(
    db,
    `SELECT ${shapeOf(`'pg_temp.dd_shape'::regclass`)} AS shape`,
  );
  await db.query('DROP TABLE pg_temp.dd_shape');
  return shape;
}

/**
 * Each table's number of rows, or undefined if it does not exist. It comes from the change log
 * where we keep one. Any other table is scanned.
 */
async function countEach(
  db: Connection,
  names: readonly TableName[],
): Promise<(number | undefined)[]> {
  const found = await selectOften<{ present: boolean; count: string | null }>(
    db,
    `SELECT to_regclass(quoted) IS NOT NULL AS present,
            (SELECT dd_state.row_count(id) FROM dd_state.tables WHERE id = to_regclass(quoted) AND shape IS NOT NULL) AS count
     FROM unnest($1::text[]) WITH ORDINALITY AS wanted (quoted, position) ORDER BY position`,
    [names.map(quoted)],
  );
  const counts = [];
  for (const [at, { present, count }] of found.entries()) {
    const scan = async (): Promise<string> =>
      (await select<{ count: string }>(db, `SELECT count(*) FROM ${quoted(names[at])}`))[0].count;
    counts.push(present ? Number(count ?? (await scan())) : undefined);
  }
  return counts;
}

/** A table that does not exist has 0. */
export async function countRows(db: Connection, name: TableName): Promise<number> {
  return (await countEach(db, [name]))[0] ?? 0;
}

/** Each table's number of rows, by name. Tables that do not exist are left out. */
export async function countRowsOfAll(
  db: Connection,
  names: readonly string[],
): Promise<Map<string, number>> {
  const counts = await countEach(db, names);
  return new Map(counts.flatMap((count, at) => (count === undefined ? [] : [[names[at], count]])));
}

/**
 * The tables and views in the current schema that we did not create. Partitions, those of
 * extensions, and those of other roles are left out.
 */
export async function foreignTables(db: Connection): Promise<{ id: number; name: string }[]> {
  return select(
    db,
    `SELECT oid AS id, relname AS name FROM pg_class
     WHERE relnamespace = to_regnamespace(quote_ident(current_schema()))
       AND relkind IN ('r', 'v', 'm') AND NOT relispartition AND pg_has_role(relowner, 'USAGE')
       AND oid NOT IN (SELECT id FROM dd_state.tables)
       AND oid NOT IN (SELECT objid FROM pg_depend WHERE deptype = 'e')`,
  );
}
