import type { Command } from 'commander';
import { chooseTasks } from '#engine/runs';
import { findStale } from '#store/incremental';
import { withApp } from '../session.js';

export function define(command: Command): void {
  command
    .description('Exits with 0 if the targets are up to date, and with 1 if not.')
    .argument('[targets...]', 'relations or tasks (default: the whole app)')
    .action((targets: string[]) =>
      withApp('reads', async ({ app, db }) => {
        const { tasks } = await chooseTasks(db, app, targets);
        process.exitCode = (await findStale(db, tasks)).length > 0 ? 1 : 0;
      }),
    );
}
