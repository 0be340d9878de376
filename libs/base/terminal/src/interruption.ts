import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Turns Ctrl-C into an abort, and sets the exit code that shells expect. A second Ctrl-C exits at
 * once.
 */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let stoppedAt = 0;
  const stop = (name: (typeof SIGNALS)[number]): void => {
    process.exitCode = 128 + constants.signals[name];
    // npm forwards the Ctrl-C that the terminal has already sent us, so a quick repeat does not
    // count.
    if (stoppedAt && Date.now() - stoppedAt > 500) process.exit();
    stoppedAt ||= Date.now();
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, stop);
  }
}
