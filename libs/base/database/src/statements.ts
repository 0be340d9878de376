import { createHash } from 'node:crypto';
import pg from 'pg';
import { SourceError, type Range } from '#base/diagnostics';
import type { Connection } from './connect.js';

export async function select<Row extends pg.QueryResultRow>(
  db: Connection,
  sql: string,
  values: readonly unknown[] = [],
): Promise<Row[]> {
  return (await db.query<Row>(sql, [...values])).rows;
}

const statementNames = new Map<string, string>();

/**
 * Connections that have run a user's SQL script. It may have dropped our prepared statements or
 * left its own, even from inside a DO block or a function, where its text does not show it. So
 * `selectOften` prepares nothing on these connections, and the pool does not reuse them.
 */
export const ranUserScript = new WeakSet<Connection>();

/**
 * `select` through a prepared statement. For fixed SQL that every task runs, and that takes longer
 * to plan than to run.
 */
export async function selectOften<Row extends pg.QueryResultRow>(
  db: Connection,
  text: string,
  values: readonly unknown[],
): Promise<Row[]> {
  if (ranUserScript.has(db)) return select(db, text, values);
  if (!statementNames.has(text)) {
    statementNames.set(text, `dd_${createHash('sha1').update(text).digest('hex')}`);
  }
  return (await db.query<Row>({ name: statementNames.get(text), text, values: [...values] })).rows;
}

/**
 * Runs `work` in a transaction. `begin` is the SQL that opens it, which may also choose an
 * isolation level and take locks.
 */
export async function transaction<T>(
  db: Connection,
  work: () => Promise<T>,
  begin = 'BEGIN',
): Promise<T> {
  try {
    await db.query(begin);
    const result = await work();
    await db.query('COMMIT');
    return result;
  } catch (error) {
    // The first error is the one to report; a dead connection has rolled back by itself.
    await db.query('ROLLBACK').catch(() => {});
    throw error;
  }
}

// Bad data, a broken constraint, or SQL that does not fit the tables; not the server's own troubles.
const CAUSED_BY_SQL = /^(0A|21|22|23|42|P0)/;

export function isCausedBySql(error: unknown): error is pg.DatabaseError {
  return error instanceof pg.DatabaseError && CAUSED_BY_SQL.test(error.code ?? '');
}

/** Runs a rule's SQL in `work`. An error that the SQL causes is reported at the rule's `range`. */
export async function forRule<T>(range: Range, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (!isCausedBySql(cause)) throw cause;
    const message = cause.detail ? `${cause.message} (${cause.detail})` : cause.message;
    throw new SourceError(message, range, { hint: cause.hint, cause });
  }
}
