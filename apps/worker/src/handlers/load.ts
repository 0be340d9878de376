import { join } from 'node:path';
import { columnDefinitions, type Connection } from '#database';
import { counted, UserError } from '#diagnostics';
import { describeSource } from '#formats';
import {
  analyze,
  commitTask,
  countRows,
  createTable,
  holdsRowsOf,
  isWritable,
  NO_ROWS,
  quoted,
  replaceRows,
  tableStatus,
  type Fill,
  type Written,
} from '#incremental';
import { isSql, loadSource } from '#loading';
import type { LoadTask } from '#plan';
import { outcomeOf, plainOutcome, type JobContext, type Outcome } from '#queue';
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

async function prepareFill(task: LoadTask, context: JobContext): Promise<Fill> {
  const { db, workspace, progress } = context;
  const { source: name, settings, table } = task;
  if (!name) return NO_ROWS;
  const source = { name, path: join(workspace.folder, name), settings };
  const fill: Fill = (target) =>
    loadSource(db, target, table.columns, source, {
      ...processContext(task, context),
      onProgress: progress,
    }).catch((error: unknown) => {
      throw withSettingsHint(error, table.name);
    });
  if (!describeSource(name).script || isSql(source)) return fill;
  // A script may use the database itself, so it must end before we lock anything.
  await db.query(`CREATE TEMP TABLE dd_staged (${columnDefinitions(table.columns)})`);
  await fill('dd_staged');
  return (target) => db.query(`INSERT INTO ${target} TABLE dd_staged`);
}

/** A relation with no input file is for users to fill. Only what an earlier file gave it is removed. */
async function leaveToUsers(db: Connection, { name, table }: LoadTask): Promise<void> {
  if ((await tableStatus(db, table.name))?.watched === false) return;
  if (!(await isWritable(db, table, name))) return createTable(db, table);
  if (await holdsRowsOf(db, quoted(table.name), name)) await replaceRows(db, table, name, NO_ROWS);
  await analyze(db, quoted(table.name));
}

export async function load(task: LoadTask, context: JobContext): Promise<Outcome> {
  const { db, fingerprint, log } = context;
  const { source, settings, table } = task;
  const fill = await prepareFill(task, context);
  let written: Written | undefined;
  await commitTask(db, task, fingerprint, async () => {
    if (!source) return leaveToUsers(db, task);
    const byName = isSql({ name: source, path: source, settings });
    written = await replaceRows(db, table, task.name, fill, { byName });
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
