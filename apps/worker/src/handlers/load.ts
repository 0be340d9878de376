import { join } from 'node:path';
import { columnDefinitions, type Connection } from '#database';
import { UserError } from '#diagnostics';
import { describeSource } from '#formats';
import { commitTask, countRows, replaceRows, tableStatus } from '#incremental';
import { isSql, loadSource } from '#loading';
import type { LoadTask } from '#plan';
import type { JobContext } from '#queue';
import { processContext } from '../process-context.js';
import { describeRows } from './describe-rows.js';

type Fill = (table: string) => Promise<unknown>;

/** The readers' hints name the flags of `deepdive load`, which a run does not take. */
function withSettingsHint(cause: unknown, relation: string): unknown {
  if (!(cause instanceof UserError) || !cause.hint?.includes(' --')) return cause;
  const example = `deepdive.input.${relation}.skip_bad_rows: true`;
  const hint = `${cause.hint}\n  in a run, each flag is a line of deepdive.conf, such as \`${example}\``;
  return new UserError(cause.message, { hint, cause });
}

async function prepareFill(task: LoadTask, context: JobContext): Promise<Fill> {
  const { db, workspace, progress } = context;
  const { source: name, settings, table } = task;
  if (!name) return () => Promise.resolve();
  const source = { name, path: join(workspace.folder, name), settings };
  const fill: Fill = (target) =>
    loadSource(db, target, table.columns, source, {
      ...processContext(task, context),
      onProgress: ({ rows, bytes, totalBytes }) =>
        progress({ unit: 'rows', done: rows, fraction: totalBytes && bytes / totalBytes }),
    }).catch((error: unknown) => {
      throw withSettingsHint(error, table.name);
    });
  if (!describeSource(name).script || isSql(source)) return fill;
  // A script may use the database itself, so it must end before we lock anything.
  await db.query(`CREATE TEMP TABLE dd_staged (${columnDefinitions(table.columns)})`);
  await fill('dd_staged');
  return (target) => db.query(`INSERT INTO ${target} TABLE dd_staged`);
}

/** A table or view that users keep themselves, which we only read. */
async function isUsersOwn(db: Connection, { source, table }: LoadTask): Promise<boolean> {
  return !source && (await tableStatus(db, table.name))?.watched === false;
}

export async function load(task: LoadTask, context: JobContext): Promise<string> {
  const { db, fingerprint, log } = context;
  const { name } = task.table;
  const fill = await prepareFill(task, context);
  let added = 0;
  await commitTask(db, task, fingerprint, async () => {
    if (!(await isUsersOwn(db, task))) added = await replaceRows(db, task.table, task.name, fill);
  });
  const rows = await countRows(db, name);
  if (rows === 0 && !task.source) {
    log(
      `warning: ${name} is empty; add input/${name}.tsv (or .csv, .tsj), or \`deepdive load\` it`,
    );
  }
  return describeRows(rows - added, added);
}
