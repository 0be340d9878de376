import { InvalidArgumentError, type Command } from 'commander';
import { counted } from '#base/diagnostics';
import { note } from '#base/terminal';
import { forgetResults, tidyState } from '#store/incremental';
import { withApp } from '../session.js';

function parseDays(given: string): number {
  if (/^\d{1,5}(\.\d+)?$/.test(given)) return Number(given);
  throw new InvalidArgumentError('It must be a number of days, such as 30.');
}

export function define(command: Command): void {
  command
    .description(
      'Forgets the UDF results that no relation holds any more: those of removed rows and of earlier versions of the code. Undoing such an edit then calls the UDF again.',
    )
    .option('--keep-days <days>', 'keep those that were in use this recently', parseDays, 0)
    .action(({ keepDays }: { keepDays: number }) =>
      withApp('changes', async ({ app, db }) => {
        await tidyState(db, app.tasks);
        const { versions, inputRows, results } = await forgetResults(db, keepDays);
        const rows = `${counted(inputRows, 'input row')}, ${counted(results, 'result')}`;
        note(`Forgot ${rows} and ${counted(versions, 'earlier UDF version')}.`);
      }),
    );
}
