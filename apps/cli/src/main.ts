import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { describeError, ReportedError } from '#diagnostics';
import { packageFile } from '#installation';
import { COMMANDS } from './commands/index.js';
import { note } from './output/note.js';

async function main(): Promise<void> {
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as {
    version: string;
  };
  const program = new Command('deepdive')
    .description('Turns text into a database of facts, each with a probability.')
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError('(add --help for usage)');
  const [first, second] = process.argv.slice(2);
  const wanted = first === 'help' ? second : first;
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    if (name === wanted) (await load()).define(command, COMMANDS);
  }
  await program.parseAsync();
}

function fail(error: unknown): never {
  note(`${error instanceof ReportedError ? '' : 'error: '}${describeError(error)}`);
  if (process.env.DEEPDIVE_DEBUG) console.error(error);
  process.exit(process.exitCode || 1);
}

// A reader such as `head` that has seen enough is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  error.code === 'EPIPE' ? process.exit(0) : fail(error),
);
process.on('uncaughtException', fail);
main().catch(fail);
