import type { Command } from 'commander';
import { connectClient } from '../fleet/remote.js';
import { note } from '#base/terminal';
import { printTable } from '../output/table.js';

async function list({ json }: { json?: boolean }): Promise<void> {
  const apps = await connectClient().call('listApps');
  if (json) return apps.forEach((app) => console.log(JSON.stringify(app)));
  printTable(
    ['app', 'submitted', 'database', 'folder'],
    apps.map(({ name, submittedAt, database, folder }) => [name, submittedAt, database, folder]),
  );
}

async function remove(app: string, { dropDatabase }: { dropDatabase?: boolean }): Promise<void> {
  await connectClient().call('removeApp', { app, dropDatabase });
  note(`Removed ${app} from the controller, with its schedules and its history.`);
}

export function define(command: Command): void {
  command.description("Looks after a controller's apps. `deepdive run` submits one.");
  command
    .command('list')
    .description('list the apps')
    .option('--json', 'print one object a line')
    .action(list);
  command
    .command('remove')
    .description('remove an app with its schedules and its history; a database of your own stays')
    .argument('<app>', 'from `app list`')
    .option(
      '--drop-database',
      'needed if the controller made it a database, which is lost for good',
    )
    .action(remove);
}
