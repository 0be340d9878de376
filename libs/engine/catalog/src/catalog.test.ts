import { createHash } from 'node:crypto';
import { PassThrough } from 'node:stream';
import { NestFactory } from '@nestjs/core';
import { connect, embeddedUrl, select } from '#base/database';
import { until } from '../../../../test/support/app.js';
import { Apps, Bundles, CatalogModule, RunHistory, RunQueue } from './index.js';

let db, nest;
beforeAll(async () => {
  const url = await embeddedUrl('catalog_test');
  db = await connect(url);
  await db.query(`ALTER DATABASE catalog_test SET DateStyle = 'SQL, DMY'`);
  const catalog = CatalogModule.forRoot(url, { durable: true });
  nest = await NestFactory.createApplicationContext(catalog, {
    logger: false,
    abortOnError: false,
  });
  await nest.get(Apps).submit('app', 'bundle', url);
});
afterAll(() => Promise.all([db.end(), nest.close()]));

test("times are read whatever the server's date style", async () => {
  const { submittedAt } = await nest.get(Apps).find('app');
  expect(submittedAt.getFullYear()).toBeGreaterThan(2000);
});

test('a run that is cancelled as a controller takes it up stays cancelled', async () => {
  const id = await nest.get(RunQueue).add('app', { targets: [] });
  await db.query(
    `BEGIN; UPDATE dd_catalog.runs SET status = 'cancelled', finished_at = now() WHERE id = ${id}`,
  );
  const taking = nest.get(RunQueue).take(id, () => 0);
  const blocked = 'SELECT FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))';
  await until(async () => (await select(db, blocked)).length > 0);
  await db.query('COMMIT');
  expect(await taking).toBeUndefined();
  expect(await nest.get(RunHistory).findRun(id)).toMatchObject({ status: 'cancelled' });
});

test('slow uploads keep nobody else from the catalog', async () => {
  const uploads = Array.from({ length: 8 }, (_, at) => {
    const [bytes, digest] = [new PassThrough(), createHash('sha256').update(`${at}`).digest('hex')];
    return { bytes, digest, stored: nest.get(Bundles).putBlob(digest, bytes) };
  });
  await until(() => uploads.every(({ bytes }) => bytes.listenerCount('readable') > 0));
  try {
    expect(await nest.get(Apps).list()).toHaveLength(1);
  } finally {
    uploads.forEach(({ bytes }, at) => bytes.end(`${at}`));
    await Promise.all(uploads.map(({ stored }) => stored));
  }
  expect((await nest.get(Bundles).sizes(uploads.map(({ digest }) => digest))).size).toBe(8);
});
