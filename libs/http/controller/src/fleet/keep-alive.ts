import type { Connection } from '#base/database';

/** Has the server free a connection's locks half a minute after this machine is gone, and not two hours. */
export async function keepAlive(db: Connection): Promise<void> {
  await db.query(
    'SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3',
  );
}
