import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** This cannot use `stopEmbeddedServer`: Jest would load it from dist, which may not be built. */
async function stopServer(home) {
  const pidFile = join(home, 'database/data/postmaster.pid');
  if (!existsSync(pidFile)) return;
  try {
    // SIGINT asks PostgreSQL for a fast shutdown, at the end of which it deletes the file.
    process.kill(parseInt(readFileSync(pidFile, 'utf8')), 'SIGINT');
  } catch (error) {
    // A server that crashed leaves its file behind.
    if (error.code === 'ESRCH') return;
    throw error;
  }
  for (let tries = 0; existsSync(pidFile); tries++) {
    if (tries === 1200) throw new Error(`The PostgreSQL server in ${home} did not stop.`);
    await sleep(50);
  }
}

export default async function tearDown() {
  await stopServer(process.env.DEEPDIVE_HOME);
  rmSync(process.env.DEEPDIVE_HOME, { recursive: true, force: true });
}
