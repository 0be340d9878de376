import { closeSync, readSync } from 'node:fs';
import { KIT_URL } from './resolve-import.js';

/**
 * In a process that `startUdfAhead` started, loads the kit and then blocks until the runner has rows
 * for it. The gate is a socket: the runner writes one byte to open it. If the socket closes instead,
 * the process is not needed, and exits without running any of the user's code.
 */
export async function waitAtGate(): Promise<void> {
  const gate = Number(process.env.DEEPDIVE_UDF_GATE);
  if (!gate) return;
  // The script's own child processes must not wait.
  delete process.env.DEEPDIVE_UDF_GATE;
  await import(KIT_URL);
  if (readSync(gate, Buffer.alloc(1)) === 0) process.exit(1);
  closeSync(gate);
}
