import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Command } from 'commander';
import { cancelStatement, transaction } from '#base/database';
import { counted, didYouMean, printable, ReportedError, UserError } from '#base/diagnostics';
import { interruptibly, note } from '#base/terminal';
import type { ProcessContext } from '#functions/udf';
import { REPORTS_TASK } from '#language/plan';
import { prepareLabels } from '#review/labelling';
import {
  asMarkdown,
  listSnapshots,
  makeReport,
  makeReports,
  parseParameters,
  pruneSnapshots,
  readSnapshot,
  readTrends,
  saveSnapshot,
  type Report,
} from '#review/reports';
import { insideTaskEnvironment } from '#store/incremental';
import { appEnvironment, requireAppFolder } from '#store/project';
import { parseId } from '../fleet/remote.js';
import { TablePrinter } from '../output/table.js';
import { withDatabase, type DatabaseSession } from '../session.js';

async function making(
  { db, databaseUrl }: DatabaseSession,
  make: (context: ProcessContext) => Promise<Report[]>,
): Promise<Report[]> {
  const folder = requireAppFolder();
  const env = { ...appEnvironment(folder, databaseUrl), ...insideTaskEnvironment(REPORTS_TASK) };
  await prepareLabels(db);
  return interruptibly((signal) => {
    signal.addEventListener('abort', () => void cancelStatement(db, databaseUrl));
    return make({ folder, env, signal, onStderr: note });
  });
}

function print(reports: readonly Report[]): void {
  if (reports.length === 0) return;
  const text = reports.map(asMarkdown).join('\n\n');
  console.log(process.stdout.isTTY ? printable(text) : text);
}

function refuseFailed(reports: readonly Report[]): void {
  const errors = reports.flatMap(({ name, error }) =>
    error === null ? [] : `error: the report ${name} failed: ${error}`,
  );
  if (errors.length > 0) throw new ReportedError(errors.join('\n'));
}

/** A configuration is a file, or the NAME of the app's `snapshot-NAME.conf`. */
function findConf(given: string): string | undefined {
  if (given === 'default') return undefined;
  const folder = requireAppFolder();
  const named = `snapshot-${given}.conf`;
  if (existsSync(join(folder, named))) return named;
  if (existsSync(given)) return relative(folder, resolve(given));
  throw new UserError(`there is no ${named} in the app, and no file ${given}`);
}

function take(given: string): Promise<void> {
  const conf = findConf(given);
  return withDatabase('changes', async (session) => {
    const { db } = session;
    const reports = await making(session, (context) => makeReports(db, context, conf));
    if (reports.length === 0) {
      throw new UserError('this app has no reports', {
        hint: 'write a query in reports/NAME.sql, or Markdown in reports/NAME.md',
      });
    }
    console.log(await transaction(db, () => saveSnapshot(db, reports)));
    refuseFailed(reports);
  });
}

function attempt(name: string, words: string[]): Promise<void> {
  const request = {
    template: name.replace(/^(?:reports|snapshot-template)\/|\/$/g, ''),
    parameters: parseParameters(words),
  };
  return withDatabase('reads', async (session) => {
    const reports = await making(session, (context) => makeReport(session.db, request, context));
    print(reports.filter(({ error }) => error === null));
    refuseFailed(reports);
  });
}

function show(names: string[], flags: { snapshot?: number }): Promise<void> {
  return withDatabase('reads', async ({ db }) => {
    const id = flags.snapshot ?? (await listSnapshots(db, 1)).at(0)?.id;
    const snapshot = id === undefined ? undefined : await readSnapshot(db, id);
    if (!snapshot) {
      throw new UserError(`there is no snapshot${id === undefined ? ' yet' : ` ${id}`}`, {
        hint: '`deepdive report take` takes one',
      });
    }
    const { reports } = snapshot;
    const chosen = names.flatMap((wanted) => {
      const matches = reports.filter(
        ({ name }) => name === wanted || name.startsWith(`${wanted}(`),
      );
      if (matches.length > 0) return matches;
      const known = reports.map(({ name }) => name);
      throw new UserError(`snapshot ${id} has no report ${wanted}`, {
        hint: didYouMean(wanted, known) ?? `it has ${known.join(', ')}`,
      });
    });
    print(names.length > 0 ? chosen : reports);
  });
}

function list(): Promise<void> {
  return withDatabase('reads', async ({ db }) => {
    const table = new TablePrinter(
      ['snapshot', 'taken', 'reports', 'failed'].map((name) => ({
        name,
        alignRight: name !== 'taken',
      })),
    );
    for (const { id, takenAt, reports, failed } of await listSnapshots(db)) {
      table.add([id, takenAt.toISOString(), reports, failed].map(String));
    }
    table.end({ footer: false });
  });
}

function trends(): Promise<void> {
  return withDatabase('reads', async ({ db }) => {
    const all = await readTrends(db);
    const ids = (await listSnapshots(db, 6)).map(({ id }) => id).reverse();
    const table = new TablePrinter([
      { name: 'report' },
      { name: 'value' },
      ...ids.map((id) => ({ name: `#${id}`, alignRight: true })),
    ]);
    for (const { report, name, points } of all) {
      const values = ids.map(
        (id) => points.find(({ snapshot }) => snapshot === id)?.value?.toString() ?? null,
      );
      if (values.some((value) => value !== null)) table.add([report, name, ...values]);
    }
    table.end({ footer: false });
  });
}

export function define(command: Command): void {
  command.description(
    "Makes and prints the app's own reports. `deepdive run` ends with a snapshot of them.",
  );
  command
    .command('try')
    .description('make one report and print it, keeping nothing')
    .argument('<name>')
    .argument('[parameters...]', 'NAME=VALUE')
    .action(attempt);
  command
    .command('take')
    .description('take a snapshot now, on this machine, and print its number')
    .argument('[conf]', "a file, or the NAME of the app's snapshot-NAME.conf", 'default')
    .action(take);
  command.command('list').description('list the snapshots').action(list);
  command
    .command('show')
    .description("print a snapshot's reports as Markdown")
    .argument('[names...]', 'default: all')
    .option('--snapshot <number>', 'default: the latest', parseId)
    .action(show);
  command
    .command('trends')
    .description("print the reports' values in the last six snapshots")
    .action(trends);
  command
    .command('prune')
    .description('delete old snapshots for good')
    .requiredOption('--keep <count>', 'how many of the latest stay', parseId)
    .action(({ keep }: { keep: number }) =>
      withDatabase('changes', async ({ db }) =>
        note(`Deleted ${counted(await pruneSnapshots(db, keep), 'snapshot')}.`),
      ),
    );
}
