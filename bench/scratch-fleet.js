// A fleet on loopback, for benchmarks. Needs redis-server, and a scratch home.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { embeddedUrl } from '#base/database';
import { freePort } from '../test/support/free-port.js';
import { DEEPDIVE } from './scratch.js';

/** Runs `work` with Redis, a controller and one worker. It may `start` and `stop` more of them. */
export async function withScratchFleet(work) {
  const [redisPort, port] = [`${await freePort()}`, `${await freePort()}`];
  const env = {
    ...process.env,
    DEEPDIVE_CATALOG_URL: await embeddedUrl('catalog'),
    DEEPDIVE_REDIS_URL: `redis://127.0.0.1:${redisPort}`,
    DEEPDIVE_PORT: port,
    DEEPDIVE_NUM_PROCESSES: '1',
  };
  const running = new Set();
  const launch = (program, args) => {
    const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
    running.add(child);
    return new Promise((resolve) =>
      child.stdout.on('data', (text) => /Ready|ready|listening/.test(text) && resolve(child)),
    );
  };
  const start = (role) => launch(DEEPDIVE, [role]);
  const stop = async (child) => {
    running.delete(child);
    if (child.kill('SIGKILL')) await once(child, 'close');
  };
  try {
    await launch('redis-server', ['--bind', '127.0.0.1', '--port', redisPort, '--save', '']);
    await start('controller');
    await start('worker');
    await work({ url: `http://127.0.0.1:${port}`, env, start, stop });
  } finally {
    await Promise.all([...running].map(stop));
  }
}
