import { cpSync, mkdtempSync, renameSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { embeddedUrl } from '#base/database';
import { TestApp } from './support/app.js';

const FILES = { 'app.ddlog': 'r(n int).', 'input/r.tsv': '1\n' };

test('db.url names the database, with variables expanded, and it is created if missing', async () => {
  const app = new TestApp({ ...FILES, 'db.url': `${await embeddedUrl('${WHO}_${NONE:-db}')}\n` });
  app.env = { WHO: 'named' };
  await app.ok('run');
  expect(await app.rows('SELECT current_database(), n FROM r')).toEqual(['named_db\t1']);
});

test('when nobody answers at db.url, both ways out are named, and the password is not', async () => {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  const app = new TestApp({ ...FILES, 'db.url': `postgresql://me:secret@127.0.0.1:${port}/x` });
  const stderr = await app.fails('run');
  expect(stderr).toMatch(
    /nobody answers at[^]*start a PostgreSQL server[^]*DEEPDIVE_DB_URL=embedded/,
  );
  expect(stderr).not.toContain('secret');
  await app.fails('db', 'is_ready');
  await app.ok('run', { env: { DEEPDIVE_DB_URL: 'embedded' } });
});

test('an app keeps its embedded database when moved, and a copy gets its own', async () => {
  const app = new TestApp(FILES);
  await app.ok('run');
  const copy = new TestApp();
  cpSync(app.folder, copy.folder, { recursive: true });
  expect(await copy.fails('sql', 'TABLE r')).toContain('does not exist');
  renameSync(app.folder, (app.folder += ' moved'));
  expect(await app.rows('r')).toEqual(['1']);
});

test('the embedded server starts for several commands at once, stops, and keeps its rows', async () => {
  const app = new TestApp(FILES);
  // Too long for a socket, and with a space in it.
  const home = mkdtempSync(join(process.env.DEEPDIVE_HOME, `a home ${'x'.repeat(90)}`));
  app.env = { DEEPDIVE_HOME: home };
  try {
    await Promise.all([app.ok('run'), app.ok('run'), app.ok('db', 'is_ready')]);
    expect((await app.ok('db', 'stop')).stderr).toContain('has stopped');
    expect((await app.ok('db', 'stop')).stderr).toContain('is not running');
    expect(await app.rows('r')).toEqual(['1']);
  } finally {
    await app.ok('db', 'stop', '--force');
  }
});

test('state written by a newer release is refused', async () => {
  const app = new TestApp(FILES);
  await app.ok('run');
  await app.ok('sql', 'UPDATE dd_state.format SET version = version + 1');
  expect(await app.fails('run')).toContain('written by a newer deepdive');
});

test('a db.url that expands to nothing is named, and so is a record of a newer release', async () => {
  const app = new TestApp({ ...FILES, 'db.url': '$NOT_SET\n' });
  expect(await app.fails('run')).toContain('db.url has $NOT_SET, which is empty');
  app.write({ 'db.url': 'embedded', '.deepdive/database.json': '{"version":2}' });
  expect(await app.fails('run')).toContain('database.json was written by a newer deepdive');
});
