import type pg from 'pg';
import type { Connection } from './connect.js';

export async function select<Row extends pg.QueryResultRow>(
  db: Connection,
  sql: string,
  values: readonly unknown[] = [],
): Promise<Row[]> {
  return (await db.query<Row>(sql, [...values])).rows;
}

export async function transaction<T>(
  db: Connection,
  work: () => Promise<T>,
  mode: '' | 'ISOLATION LEVEL REPEATABLE READ' = '',
): Promise<T> {
  await db.query(`BEGIN ${mode}`);
  try {
    const result = await work();
    await db.query('COMMIT');
    return result;
  } catch (error) {
    // The first error is the one to report; a dead connection has rolled back by itself.
    await db.query('ROLLBACK').catch(() => {});
    throw error;
  }
}
