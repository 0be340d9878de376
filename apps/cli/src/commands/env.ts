import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { Command } from 'commander';
import { describeError, UserError } from '#base/diagnostics';
import { toolEnvironment } from '#functions/udf';
import { appEnvironment, findAppFolder } from '#store/project';
import { commandDatabaseUrl } from '../command-database.js';

async function runInEnvironment(words: string[]): Promise<void> {
  const folder = findAppFolder();
  const app = folder ? appEnvironment(folder, await commandDatabaseUrl(folder)) : {};
  const env = { ...process.env, ...toolEnvironment(), ...app };
  const [program, ...args] = words.length > 0 ? words : ['bash', '--norc', '-i'];
  const child = spawn(program, args, { env, stdio: 'inherit' });
  // The terminal sends Ctrl-C to the child too, and it decides what follows.
  process.on('SIGINT', () => {}).on('SIGTERM', () => child.kill());
  const [code, signal] = (await once(child, 'exit').catch((cause: unknown) => {
    throw new UserError(`cannot start ${program}: ${describeError(cause)}`, { cause });
  })) as [number | null, NodeJS.Signals];
  process.exitCode = code ?? 128 + constants.signals[signal];
}

export function define(command: Command): void {
  command
    .description("Runs a command, or a shell, in the environment that the app's UDFs get.")
    .argument('[command...]')
    .passThroughOptions()
    .action(runInEnvironment);
}
