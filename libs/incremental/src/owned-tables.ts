import { columnDefinitions, select, type Connection } from '#database';
import type { Table } from '#plan';
import { quoteName } from '#sql';
import { ROW_HASH, shapeOf } from './digests.js';

const TRIGGERS = {
  INSERT: 'REFERENCING NEW TABLE AS added',
  UPDATE: 'REFERENCING OLD TABLE AS removed NEW TABLE AS added',
  DELETE: 'REFERENCING OLD TABLE AS removed',
  TRUNCATE: '',
};

export interface TableStatus {
  /** pg_class's `relkind`: `r` for a table, `v` for a view, `m` for a materialised one. */
  readonly kind: string;
  readonly shape: string;
  /** Whether we created it. */
  readonly ours: boolean;
  /** Whether its edits are known: it is ours, and nobody has altered its columns. */
  readonly watched: boolean;
}

export async function tableStatus(db: Connection, name: string): Promise<TableStatus | undefined> {
  const [status] = await select<TableStatus>(
    db,
    `SELECT relkind AS kind, now.shape, tables.id IS NOT NULL AS ours,
            coalesce(tables.shape = now.shape, false) AS watched
     FROM pg_class
     CROSS JOIN LATERAL ${shapeOf('pg_class.oid')} AS now (shape)
     LEFT JOIN dd_state.tables ON tables.id = pg_class.oid
     WHERE pg_class.oid = to_regclass($1)`,
    [quoteName(name)],
  );
  return status;
}

/** Records that we created a table or view. From now on a table's edits are noted. */
export async function claimTable(db: Connection, name: string): Promise<void> {
  const table = quoteName(name);
  const status = await tableStatus(db, name);
  const watchable = status?.kind === 'r';
  if (watchable && !status.ours) {
    for (const [event, transitions] of Object.entries(TRIGGERS)) {
      await db.query(
        `CREATE TRIGGER dd_${event} AFTER ${event} ON ${table} ${transitions}
         FOR EACH STATEMENT EXECUTE FUNCTION dd_state.note_edit()`,
      );
    }
    // Rows that it already has are someone's additions, which no task may replace.
    await db.query(
      `INSERT INTO dd_state.edits
       SELECT $1::regclass, coalesce(current_setting('deepdive.task', true), ''), 1, array_agg(hash), 0
       FROM (SELECT ${ROW_HASH} AS hash FROM ${table} AS r) AS hashed GROUP BY hash & 15`,
      [table],
    );
  }
  await db.query(
    `WITH settled AS (
       UPDATE dd_state.edits SET digest_change = 0 WHERE id = $1::regclass AND digest_change <> 0
     )
     INSERT INTO dd_state.tables
     SELECT $1::regclass, $2, ${watchable ? `coalesce(sum(${ROW_HASH}), 0) FROM ${table} AS r` : 0}
     ON CONFLICT (id) DO UPDATE SET shape = excluded.shape, digest = excluded.digest`,
    [table, watchable ? status.shape : null],
  );
}

/** Drops a table or view if there is one. With `cascade`, views on it go too. */
export async function dropTable(db: Connection, name: string, cascade = false): Promise<void> {
  const status = await tableStatus(db, name);
  if (!status) return;
  const table = quoteName(name);
  await db.query('DELETE FROM dd_state.edits WHERE id = $1::regclass', [table]);
  await db.query('DELETE FROM dd_state.tables WHERE id = $1::regclass', [table]);
  const what = { v: 'VIEW', m: 'MATERIALIZED VIEW', f: 'FOREIGN TABLE' }[status.kind] ?? 'TABLE';
  await db.query(`DROP ${what} ${table} ${cascade ? 'CASCADE' : ''}`);
}

export async function createTable(db: Connection, { name, columns }: Table): Promise<void> {
  await db.query(`CREATE TABLE ${quoteName(name)} (${columnDefinitions(columns)})`);
  await claimTable(db, name);
}

/** A table's shape as PostgreSQL would spell it, for comparing with `TableStatus.shape`. */
export async function declaredShape(db: Connection, { columns }: Table): Promise<string> {
  await db.query(`CREATE TEMP TABLE dd_shape (${columnDefinitions(columns)})`);
  const [{ shape }] = await select<{ shape: string }>(
    db,
    `SELECT ${shapeOf(`'pg_temp.dd_shape'::regclass`)} AS shape`,
  );
  await db.query('DROP TABLE pg_temp.dd_shape');
  return shape;
}

export async function countRows(db: Connection, name: string): Promise<number> {
  const [{ count }] = await select<{ count: string }>(
    db,
    `SELECT count(*) FROM ${quoteName(name)}`,
  );
  return Number(count);
}

/** The tables and views, among those that a bare name finds, that we did not create. */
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
