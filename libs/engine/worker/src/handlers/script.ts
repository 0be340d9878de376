import { randomUUID } from 'node:crypto';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { transaction } from '#base/database';
import { counted } from '#base/diagnostics';
import { plainOutcome, type JobContext, type TaskOutcome } from '#engine/jobs';
import { runScript } from '#functions/udf';
import { INIT_TASK, type ScriptTask } from '#language/plan';
import {
  beginScriptAttempt,
  claimTable,
  clearRowsOf,
  editAs,
  foreignTables,
  commitTask,
  countRows,
  editAsEnvironment,
  forgetTasks,
  NO_ROWS,
  replaceRows,
} from '#store/incremental';
import { processContext } from '../process-context.js';

/** A script commits as it goes, so each attempt begins by clearing what the last one loaded. */
export async function script(task: ScriptTask, context: JobContext): Promise<TaskOutcome> {
  const { db, fingerprint, log } = context;
  const { name, table, steps } = task;
  const attempt = await beginScriptAttempt(db, name);
  await transaction(db, async () => {
    await forgetTasks(db, [name]);
    await clearRowsOf(db, name);
    if (table) await replaceRows(db, table, name, NO_ROWS);
  });
  // Nothing runs beside the init scripts, so tables that appear meanwhile are the app's own.
  const existing = new Set((await foreignTables(db)).map(({ id }) => id));
  const surroundings = processContext(task, context, editAsEnvironment(name, attempt));
  for (const step of steps) {
    const output = runScript({ name: 'file' in step ? step.file : name, ...step }, surroundings);
    for await (const line of createInterface({ input: Readable.from(output) })) log(line);
  }
  await context.workspace.keepFiles?.();
  await commitTask(db, task, fingerprint, async () => {
    await editAs(db, name);
    for (const made of await foreignTables(db)) {
      if (!existing.has(made.id) && name === INIT_TASK) await claimTable(db, made.name);
    }
    // We cannot tell what a script did, so its output gets a new digest and what depends on it runs
    // again.
    return randomUUID();
  });
  return plainOutcome(table ? counted(await countRows(db, table.name), 'row') : 'done');
}
