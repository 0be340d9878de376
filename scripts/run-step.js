import { spawnSync } from 'node:child_process';

/** Announces a step, runs its command, and ends this process if the command fails. */
export function runStep(what, command, args) {
  console.error(`${what}…`);
  // Our stdout is for results, so the tools' output goes to stderr.
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}
