import type { Command } from 'commander';
import { formatDuration } from '#base/diagnostics';
import { connectClient, parseId } from '../fleet/remote.js';
import { printTable } from '../output/table.js';

export function define(command: Command): void {
  command
    .description("Lists a controller's runs, newest first.")
    .argument('[app]', 'only those of this app')
    .option('-n, --limit <count>', 'how many', parseId, 20)
    .option('--json', 'print one object a line')
    .action(async (app: string | undefined, { limit, json }: { limit: number; json?: boolean }) => {
      const runs = await connectClient().call('listRuns', { app, limit });
      if (json) return runs.forEach((run) => console.log(JSON.stringify(run)));
      printTable(
        ['run', 'app', 'status', 'submitted', 'took', 'targets', 'schedule'],
        runs.map(({ id, app, status, createdAt, startedAt, finishedAt, targets, schedule }) => {
          const took =
            startedAt && formatDuration(+new Date(finishedAt ?? Date.now()) - +new Date(startedAt));
          return [
            id,
            app,
            status,
            createdAt.replace(/\.\d+/, ''),
            took,
            targets.join(' '),
            schedule,
          ];
        }),
      );
    });
}
