import type { Command } from 'commander';
import { note } from '#base/terminal';
import { chooseTasks } from '#engine/runs';
import { findStale } from '#store/incremental';
import { withApp } from '../session.js';

export function define(command: Command): void {
  command
    .description(
      'Lists the tasks that a run would do, and why. One that follows a stale task runs only if its input turns out to change.',
    )
    .argument('[targets...]', 'relations or tasks (default: the whole app)')
    .action((targets: string[]) =>
      withApp('reads', async ({ app, db }) => {
        const { tasks, pins } = await chooseTasks(db, app, targets);
        const stale = await findStale(db, tasks, { countRows: true });
        const lines = [
          ...pins.map((pin) => ['pinned', pin, `until \`deepdive mark todo ${pin}\``]),
          ...stale.map(({ task, reasons, after }) =>
            reasons.length > 0
              ? ['run', task.name, reasons.join('; ')]
              : ['maybe', task.name, `after ${after.join(', ')}`],
          ),
        ];
        const width = Math.max(...lines.map(([, name]) => name.length));
        for (const [verdict, name, why] of lines) {
          console.log(`${verdict.padEnd(6)} ${name.padEnd(width)}  ${why}`);
        }
        if (stale.length === 0) note('Nothing to do: everything is up to date.');
      }),
    );
}
