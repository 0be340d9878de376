import { randomBytes } from 'node:crypto';
import { embeddedUrl, withConnection } from '#base/database';

/** Lends a connection to a fresh database on the test run's own embedded server. */
export async function withTestDatabase(work) {
  const name = `test_${randomBytes(6).toString('hex')}`;
  const url = await embeddedUrl(name);
  return withConnection(url, (client) => work(client, url));
}
