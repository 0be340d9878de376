import type { Command } from 'commander';
import { printable, UserError } from '#base/diagnostics';
import { findAppFolder } from '#store/project';
import { followRun, showEvent } from '../fleet/follow-run.js';
import { connectClient, nameOfApp, parseId } from '../fleet/remote.js';
import { ProgressDisplay } from '../output/progress-display.js';

const print = (text: string): void => console.log(printable(text));

async function logs(given: number | undefined, { follow }: { follow?: boolean }): Promise<void> {
  const client = connectClient();
  const folder = findAppFolder();
  const id =
    given ?? (await client.call('listRuns', { app: folder && nameOfApp(folder), limit: 1 }))[0]?.id;
  if (id === undefined)
    throw new UserError('no run has been submitted', { hint: '`deepdive runs` lists all' });
  if (follow) return followRun(client, id, print);
  const { status, summary } = await client.call('getRun', { id });
  const display = new ProgressDisplay(print);
  for (
    let after = 0, entries;
    (entries = await client.call('getLogs', { id, after, limit: 1000 })).length > 0;
  ) {
    for (const { event, at } of entries) showEvent(display, event, at);
    after = entries.at(-1)!.id;
  }
  display.close();
  print(summary ?? `Run ${id} is ${status}.`);
}

export function define(command: Command): void {
  command
    .description("Prints a submitted run's log.")
    .argument('[run]', "its number (default: this app's latest)", parseId)
    .option('-f, --follow', 'go on until it ends, and exit with its result')
    .action(logs);
}
