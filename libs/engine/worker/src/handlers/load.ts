import { join } from 'node:path';
import { columnDefinitions, type Connection } from '#base/database';
import { counted, UserError } from '#base/diagnostics';
import { outcomeOf, plainOutcome, type JobContext, type TaskOutcome } from '#engine/jobs';
import { describeSource } from '#files/formats';
import type { LoadTask } from '#language/plan';
import {
  analyze,
  commitTask,
  countRows,
  createTable,
  holdsRowsOf,
  isWritable,
  NO_ROWS,
  quoted,
  reloadRows,
  replaceRows,
  tableStatus,
  type Fill,
  type Written,
} from '#store/incremental';
import { isSql, loadSource, type LoadContext } from '#store/loading';
import { processContext } from '../process-context.js';

/** The readers' hints name the flags of `deepdive load`, which a run does not take. */
function withSettingsHint(cause: unknown, relation: string): unknown {
  if (!(cause instanceof UserError)) return cause;
  const flag = /--(?:no-)?([a-z-]+)/.exec(cause.hint ?? '')?.[1];
  if (!flag) return cause;
  const value = /header|skip/.test(flag)
    ? String(!cause.hint!.includes(`--no-${flag}`))
    : '"VALUE"';
  const example = `deepdive.input.${relation}.${flag.replaceAll('-', '_')}: ${value}`;
  const hint = `${cause.hint}\n  in a run, each flag is a line of deepdive.conf, such as \`${example}\``;
  return new UserError(cause.message, { hint, cause });
}

/** Reads the source as far as must be done first, and gives what writes its rows to the table. */
async function prepareWrite(
  task: LoadTask,
  name: string,
  context: JobContext,
): Promise<() => Promise<Written>> {
  const { db, workspace, progress, log } = context;
  const { settings, table } = task;
  const source = { name, path: join(workspace.folder, name), settings };
  const fill = (target: string, more?: Partial<LoadContext>): Promise<unknown> =>
    loadSource(db, target, table.columns, source, {
      ...processContext(task, context),
      onProgress: progress,
      ...more,
    }).catch((error: unknown) => {
      throw withSettingsHint(error, table.name);
    });
  if (isSql(source)) return () => replaceRows(db, table, task.name, fill, { byName: true });
  if (describeSource(name).script) {
    // A script may use the database itself, so it must end before we lock anything.
    await db.query(`CREATE TEMP TABLE dd_staged (${columnDefinitions(table.columns)})`);
    await fill('dd_staged');
    const insert: Fill = (target) => db.query(`INSERT INTO ${target} TABLE dd_staged`);
    return () => replaceRows(db, table, task.name, insert);
  }
  // A second reading would set its bad rows aside again, and repeat its notes.
  if (settings.skipBadRows) return () => replaceRows(db, table, task.name, fill);
  const said = new Set<string>();
  const onStderr = (line: string): void => {
    if (!said.has(line)) log(line);
    said.add(line);
  };
  return () => reloadRows(db, table, task.name, (target, skip) => fill(target, { skip, onStderr }));
}

/** A relation with no input file is for users to fill. Only what an earlier file gave it is removed. */
async function leaveToUsers(db: Connection, { name, table }: LoadTask): Promise<void> {
  if ((await tableStatus(db, table.name))?.watched === false) return;
  if (!(await isWritable(db, table, name))) return createTable(db, table);
  if (await holdsRowsOf(db, quoted(table.name), name)) await replaceRows(db, table, name, NO_ROWS);
  await analyze(db, quoted(table.name));
}

export async function load(task: LoadTask, context: JobContext): Promise<TaskOutcome> {
  const { db, fingerprint, log } = context;
  const { source, table } = task;
  const write = source && (await prepareWrite(task, source, context));
  let written: Written | undefined;
  await commitTask(db, task, fingerprint, async () => {
    if (write) written = await write();
    else await leaveToUsers(db, task);
  });
  if (written) return outcomeOf(counted(written.rows, 'row'), [written]);
  const { name } = table;
  const rows = await countRows(db, name);
  if (rows === 0) {
    log(
      `warning: ${name} is empty; add input/${name}.tsv (or .csv, .tsj), or \`deepdive load\` it`,
    );
  }
  return plainOutcome(counted(rows, 'row'));
}
