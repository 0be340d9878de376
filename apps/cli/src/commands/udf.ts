import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { InvalidArgumentError, type Command } from 'commander';
import { copyOut, queryColumns } from '#base/database';
import { counted, didYouMean, printable, UserError } from '#base/diagnostics';
import type { Column } from '#base/sql';
import { interruptibly, note } from '#base/terminal';
import { encodeRows } from '#files/formats';
import { runtimeNamed } from '#functions/runtimes';
import type { UdfTask } from '#language/plan';
import { insideTaskEnvironment, tableStatus } from '#store/incremental';
import { appEnvironment } from '#store/project';
import { withApp, type Session } from '../session.js';

function parseCount(given: string): number {
  if (/^[1-9]\d{0,5}$/.test(given)) return Number(given);
  throw new InvalidArgumentError('It must be a whole number from 1 to 999999.');
}

async function findCall({ app, db }: Session, name: string): Promise<UdfTask> {
  const calls = app.tasks.filter((task) => task.kind === 'udf');
  const call = calls.find((task) => task.function === name || task.name === name);
  if (!call) {
    throw new UserError(`no rule in app.ddlog calls a function ${name}`, {
      hint: didYouMean(
        name,
        calls.map((task) => task.function),
      ),
    });
  }
  for (const relation of call.reads) {
    if (await tableStatus(db, relation)) continue;
    throw new UserError(`${name} reads ${relation}, which has not been made`, {
      hint: `run \`deepdive do ${call.reads.join(' ')}\``,
    });
  }
  return call;
}

async function show(what: string, rows: Buffer, columns: readonly Column[]): Promise<void> {
  const lines = await text(encodeRows(Readable.from([rows]), 'tsj', columns));
  const names = columns.map(({ name }) => name).join(', ');
  console.log(`${what}: ${counted(lines.split('\n').length - 1, 'row')} of (${names})`);
  process.stdout.write(printable(lines));
}

async function testUdf(session: Session, name: string, count: number): Promise<void> {
  const { app, db, databaseUrl } = session;
  const task = await findCall(session, name);
  const query = `SELECT * FROM (\n${task.input.sql}\n) AS input LIMIT ${count}`;
  const inputs = await queryColumns(db, query);
  const rows = await buffer(copyOut(db, query));
  await show('in', rows, inputs);
  const udf = { ...task.implementation, name: task.function, inputs, outputs: task.outputs };
  const runtime = runtimeNamed(task.runtime, 'rows');
  const env = { ...appEnvironment(app.folder, databaseUrl), ...insideTaskEnvironment(task.name) };
  const output = await interruptibly((signal) =>
    buffer(
      runtime.run(udf, Readable.from([rows]), { folder: app.folder, env, signal, onStderr: note })
        .rows,
    ),
  );
  await show('out', output, task.outputs);
}

export function define(command: Command): void {
  command
    .description('Works with user-defined functions.')
    .command('test')
    .description('run a function on a few real rows, and print what goes in and comes out')
    .argument('<function>')
    .option('-n, --rows <count>', 'how many rows', parseCount, 3)
    .action((name: string, { rows }: { rows: number }) =>
      withApp('reads', (session) => testUdf(session, name, rows)),
    );
}
