import type { Command } from 'commander';
import { counted, printable } from '#base/diagnostics';
import { note } from '#base/terminal';
import { readBadRows } from '#store/incremental';
import { tasksNamed } from '#store/project';
import { withApp } from '../session.js';

export function define(command: Command): void {
  command
    .description('Lists the rows that UDFs failed on, each with its error.')
    .argument('[targets...]', 'functions or relations (default: all)')
    .option('--json', 'print one object a line, with task, row and error')
    .action((targets: string[], { json }: { json?: boolean }) =>
      withApp('reads', async ({ app, db }) => {
        const tasks = targets.length > 0 ? tasksNamed(app, targets) : app.tasks;
        const bad = await readBadRows(db, tasks);
        for (const { task, row, error } of bad) {
          // The row stays as the database wrote it, since parsing would round its large numbers.
          const record = `{"task":${JSON.stringify(task)},"row":${row},"error":${JSON.stringify(error)}}`;
          const reason = error.replace(/\n *input row: .*/, '').replaceAll('\n', '\n  ');
          console.log(json ? record : printable(`${task}  ${row}\n  ${reason}\n`));
        }
        note(
          bad.length > 0
            ? `${counted(bad.length, 'bad row')}. Those within an allowance are tried again when their UDF changes; others, at the next run.`
            : 'No row is set aside.',
        );
      }),
    );
}
