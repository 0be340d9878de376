import type { Connection } from '#base/database';

/**
 * Sets TCP keepalives, so that if this machine dies, PostgreSQL frees its locks in about half a
 * minute instead of two hours.
 */
export async function keepAlive(db: Connection): Promise<void> {
  await db.query(
    'SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3',
  );
}
