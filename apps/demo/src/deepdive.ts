import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { packageFile } from '#base/installation';

/** Runs a `deepdive` command in an app, and returns its stdout. If it fails, so do we. */
export async function deepdive(app: string, ...args: string[]): Promise<string> {
  const child = spawn(process.execPath, [packageFile('bin/deepdive'), ...args], {
    // The example must not go to a database or a controller that the user has set for another app.
    env: { ...process.env, DEEPDIVE_APP: app, DEEPDIVE_DB_URL: '', DEEPDIVE_CONTROLLER: '' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const passOn = (signal: NodeJS.Signals): void => void child.kill(signal);
  process.on('SIGINT', passOn).on('SIGTERM', passOn);
  const [output, [code]] = await Promise.all([
    text(child.stdout),
    once(child, 'exit') as Promise<[number | null]>,
  ]);
  process.off('SIGINT', passOn).off('SIGTERM', passOn);
  // The command has already printed its error.
  if (code !== 0) process.exit(code ?? 1);
  return output;
}
