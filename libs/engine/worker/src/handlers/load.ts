import { join } from 'node:path';
import type { Connection } from '#base/database';
import { counted } from '#base/diagnostics';
import { outcomeOf, plainOutcome, type JobContext, type TaskOutcome } from '#engine/jobs';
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
  replaceRows,
  tableStatus,
  type Written,
} from '#store/incremental';
import { prepareInputLoad } from '#store/loading';
import { processContext } from '../process-context.js';

function prepareWrite(
  task: LoadTask,
  name: string,
  context: JobContext,
): Promise<() => Promise<Written>> {
  const source = { name, path: join(context.workspace.folder, name), settings: task.settings };
  return prepareInputLoad(context.db, task, source, {
    ...processContext(task, context),
    onProgress: context.progress,
  });
}

/** Users fill a relation that has no input file. We remove only the rows of a file that is now gone. */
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
