import { setTimeout as sleep } from 'node:timers/promises';
import { createStateFolder } from './settings.js';

/** Runs `work` once no other process holds the lock. The lock of a process that died expires. */
export async function withFileLock<T>(lockFile: string, work: () => Promise<T>): Promise<T> {
  await createStateFolder();
  const { lock } = await import('proper-lockfile');
  for (;;) {
    const release = await lock(lockFile, {
      realpath: false,
      lockfilePath: lockFile,
      stale: 20_000,
    }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ELOCKED') throw error;
    });
    if (release) return work().finally(release);
    await sleep(100);
  }
}
