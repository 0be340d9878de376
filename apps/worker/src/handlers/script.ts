import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { transaction } from '#database';
import { counted } from '#diagnostics';
import {
  clearRowsOf,
  commitTask,
  countRows,
  editAsEnvironment,
  forgetTasks,
  replaceRows,
} from '#incremental';
import type { ScriptTask } from '#plan';
import type { JobContext } from '#queue';
import { runScript } from '#udf';
import { processContext } from '../process-context.js';

/** A script commits as it goes, so each attempt begins by clearing what the last one loaded. */
export async function script(task: ScriptTask, context: JobContext): Promise<string> {
  const { db, fingerprint, log } = context;
  const { name, table, steps } = task;
  await transaction(db, async () => {
    await forgetTasks(db, [name]);
    await clearRowsOf(db, name);
    if (table) await replaceRows(db, table, name, () => Promise.resolve());
  });
  const surroundings = processContext(task, context, editAsEnvironment(name));
  for (const step of steps) {
    const output = runScript({ name: 'file' in step ? step.file : name, ...step }, surroundings);
    for await (const line of createInterface({ input: Readable.from(output) })) log(line);
  }
  await commitTask(db, task, fingerprint, () => Promise.resolve());
  return table ? counted(await countRows(db, table.name), 'row') : 'done';
}
