import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { TestApp, until } from './support/app.js';
import { freePort } from './support/free-port.js';
import { describeWithCommand } from './support/prerequisites.js';

const app = new TestApp({ 'app.ddlog': 'r(n int).' });
const doctor = (env) => app.start(['doctor'], { env }).ended;

test('doctor is content without what only some apps need', async () => {
  const { code, stdout } = await doctor({ DEEPDIVE_REDIS_URL: '', CORENLP_URL: '' });
  expect(stdout).toMatch(/^ok +database +PostgreSQL \d+.*embedded/m);
  expect(stdout).toMatch(/^absent +Redis .*DEEPDIVE_REDIS_URL/m);
  expect(code).toBe(0);
});

test('doctor names each server that does not answer, without its password, and fails', async () => {
  const place = `me:secret@127.0.0.1:${await freePort()}`;
  const { code, stdout } = await doctor({
    DEEPDIVE_DB_URL: `postgresql://${place}/x`,
    DEEPDIVE_REDIS_URL: `redis://${place}`,
    CORENLP_URL: `http://${place}`,
    PATH: app.folder,
  });
  for (const name of ['bash', 'database', 'Redis', 'CoreNLP']) {
    expect(stdout).toMatch(new RegExp(`^broken +${name} .*\\n +hint: `, 'm'));
  }
  expect(stdout).toMatch(/^absent +Python/m);
  expect(stdout).not.toContain('secret');
  expect(code).toBe(1);
});

describeWithCommand('redis-server')('with Redis', () => {
  test('doctor refuses one that would evict jobs', async () => {
    const port = `${await freePort()}`;
    const flags = [
      '--bind',
      '127.0.0.1',
      '--port',
      port,
      '--save',
      '',
      '--maxmemory-policy',
      'allkeys-lru',
    ];
    const redis = spawn('redis-server', flags, { cwd: app.folder });
    try {
      let said = '';
      redis.stdout.on('data', (text) => (said += text));
      await until(() => said.includes('Ready'));
      const { stdout } = await doctor({ DEEPDIVE_REDIS_URL: `redis://127.0.0.1:${port}` });
      expect(stdout).toMatch(/^broken +Redis +its maxmemory-policy is allkeys-lru/m);
    } finally {
      redis.kill();
      await once(redis, 'close');
    }
  });
});
