// Mindbender's commands, as its users type them. Each is one or more of deepdive's.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { Command } from 'commander';
import { describeError } from '#base/diagnostics';
import { homeFolder, packageFile } from '#base/installation';
import { findAppFolder } from '#store/project';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const env = { ...process.env };
if (env.PORT && !env.DEEPDIVE_PORT) env.DEEPDIVE_PORT = env.PORT;

/**
 * Runs a `deepdive` command, and returns its output if that is `captured`. If it fails, its exit
 * status becomes ours.
 */
async function deepdive(args: readonly string[], { captured = false } = {}): Promise<string> {
  const child = spawn(process.execPath, [packageFile('bin/deepdive'), ...args], {
    env,
    stdio: ['inherit', captured ? 'pipe' : 'inherit', 'inherit'],
    // In our process group it would get Ctrl-C twice: from the terminal, and forwarded by us.
    detached: true,
  });
  const pass = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of SIGNALS) process.on(signal, pass);
  const [output, ending] = await Promise.all([
    child.stdout ? text(child.stdout) : '',
    once(child, 'close'),
  ]);
  for (const signal of SIGNALS) process.off(signal, pass);
  const [code, signal] = ending as [number | null, NodeJS.Signals];
  if (code !== 0) process.exitCode = code ?? 128 + constants.signals[signal];
  return output;
}

/** An empty app, whose database holds the labels of Mindtagger tasks that are outside any app. */
function standInApp(): string {
  const folder = join(homeFolder(), 'mindtagger');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'app.ddlog'), '', { flag: 'a' });
  return folder;
}

const ui = async (page: string, { open }: { open: boolean }): Promise<void> =>
  void (await deepdive(['ui', page, ...(open ? [] : ['--no-open'])]));

async function tagger(confs: string[], flags: { open: boolean }): Promise<void> {
  env.DEEPDIVE_APP = findAppFolder() ?? findAppFolder(dirname(resolve(confs[0]))) ?? standInApp();
  const ids = (await deepdive(['labels', 'open', '--', ...confs], { captured: true }))
    .trim()
    .split('\n');
  if (process.exitCode) return;
  await ui(ids.length === 1 ? `labelling/${ids[0]}` : 'labelling', flags);
  // Mindtagger's users expect their labels in tags.json when it ends.
  await deepdive(['labels', 'open', '--write-tags', '--', ...confs], { captured: true });
}

const serving = (command: Command): Command => command.option('--no-open', 'only print the link');

const program = new Command('mindbender')
  .description("Mindbender's commands, on deepdive's admin UI. PORT sets the port.")
  .showHelpAfterError('(add --help for usage)');
const search = program.command('search').description('browse the data');
for (const [verb, about] of [
  ['update', 'build the search indexes'],
  ['drop', 'drop them'],
]) {
  search
    .command(verb)
    .description(`${about}: \`deepdive search ${verb}\``)
    .action(async () => void (await deepdive(['search', verb])));
}
serving(search.command('gui'))
  .description('open the Search page: `deepdive ui search`')
  .action((flags: { open: boolean }) => ui('search', flags));
serving(program.command('tagger'))
  .description('open Mindtagger tasks on the Labelling page: `deepdive labels open`')
  .argument('<confs...>', 'mindtagger.conf files; also NAME=VALUE for their parameters')
  .action(tagger);
serving(program.command('dashboard'))
  .description('open the Reports page: `deepdive ui reports`')
  .action((flags: { open: boolean }) => ui('reports', flags));
program
  .command('snapshot')
  .description("take a snapshot of the app's reports: `deepdive report take`")
  .argument('[conf]', "a file, or the NAME of the app's snapshot-NAME.conf", 'default')
  .action(async (conf: string) => void (await deepdive(['report', 'take', '--', conf])));
program
  .command('version')
  .description('print the version')
  .action(async () => void (await deepdive(['version'])));

await program.parseAsync().catch((error: unknown) => {
  console.error(`error: ${describeError(error)}`);
  process.exitCode = 1;
});
