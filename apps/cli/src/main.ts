import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packageFile } from '#base/installation';
import { runMain } from '#base/terminal';
import { COMMANDS } from './commands/index.js';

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

runMain(main);
