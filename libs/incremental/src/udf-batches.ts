import { columnDefinitions, select, transaction, type Connection } from '#database';
import type { Fingerprint, UdfTask } from '#plan';
import { quoteName } from '#sql';
import { scanDigest } from './digests.js';
import { commitTask } from './task-records.js';
import { createWorkTable, workTable } from './work-tables.js';

// Each batch starts a process, which may load a model; an interrupted batch is done again.
const BATCH_BYTES = 16 * 2 ** 20;

/** The input rows numbered `from` up to, but not including, `to`. */
export interface Batch {
  readonly number: number;
  readonly from: number;
  readonly to: number;
}

export interface UnfinishedBatches {
  /** All of the task's input rows, those of finished batches among them. */
  readonly rows: number;
  readonly batches: readonly Batch[];
}

/** Where a finished UDF task's rows are. */
export const udfOutput = (task: string): string => workTable(task, 'output');

async function unfinishedBatches(
  db: Connection,
  task: UdfTask,
  fingerprint: Fingerprint,
): Promise<UnfinishedBatches | undefined> {
  const [call] = await select<{ rows: number; batches: number; done: number[] }>(
    db,
    `SELECT rows::float8, batches, ARRAY(SELECT batch FROM dd_state.batches WHERE task = $1) AS done
     FROM dd_state.calls WHERE task = $1 AND fingerprint = $2`,
    [task.name, fingerprint],
  );
  if (!call) return undefined;
  const start = (number: number): number => Math.floor((call.rows * number) / call.batches);
  const batches = Array.from({ length: call.batches }, (_, number) => ({
    number,
    from: start(number),
    to: start(number + 1),
  }));
  return { rows: call.rows, batches: batches.filter(({ number }) => !call.done.includes(number)) };
}

async function stageInput(db: Connection, task: UdfTask, processes: number): Promise<number[]> {
  const input = workTable(task.name, 'input');
  const rows = await createWorkTable(
    db,
    task.name,
    'input',
    `AS SELECT row_number() OVER () - 1 AS dd_row, * FROM (\n${task.input.sql}\n) AS input`,
  );
  await db.query(`CREATE INDEX ON ${input} USING brin (dd_row); ANALYZE ${input} (dd_row)`);
  const [{ bytes }] = await select<{ bytes: string }>(db, 'SELECT pg_table_size($1) AS bytes', [
    input,
  ]);
  const width = Math.min(processes, task.parallelism ?? Infinity);
  const rounds = task.parallelism === 1 ? 1 : Math.ceil(Number(bytes) / BATCH_BYTES / width);
  return [rows, Math.min(rows, rounds * width)];
}

/** Splits a UDF task's input into batches, unless an earlier attempt did. Returns those left. */
export async function beginUdfTask(
  db: Connection,
  task: UdfTask,
  fingerprint: Fingerprint,
  processes: number,
): Promise<UnfinishedBatches> {
  return transaction(db, async () => {
    const resumed = await unfinishedBatches(db, task, fingerprint);
    if (resumed) return resumed;
    await db.query('DELETE FROM dd_state.calls WHERE task = $1', [task.name]);
    const [rows, batches] = await stageInput(db, task, processes);
    await createWorkTable(db, task.name, 'draft', `(${columnDefinitions(task.outputs)})`);
    await db.query('INSERT INTO dd_state.calls VALUES ($1, $2, $3, $4)', [
      task.name,
      fingerprint,
      rows,
      batches,
    ]);
    return (await unfinishedBatches(db, task, fingerprint))!;
  });
}

/** The staged input: a `dd_row` column, then the UDF's arguments. */
export const udfInput = (task: string): string => workTable(task, 'input');

/** Has `write` add a batch's output to the table that it is given, unless the batch is done. */
export async function commitBatch(
  db: Connection,
  task: UdfTask,
  batch: Batch,
  write: (table: string) => Promise<unknown>,
): Promise<void> {
  await transaction(db, async () => {
    // A second job for the same batch waits here for the first, and then finds it done.
    const { rowCount } = await db.query(
      'INSERT INTO dd_state.batches VALUES ($1, $2) ON CONFLICT DO NOTHING',
      [task.name, batch.number],
    );
    if (rowCount) await write(workTable(task.name, 'draft'));
  });
}

/** Makes the batches' rows the task's output. */
export async function finishUdfTask(
  db: Connection,
  task: UdfTask,
  fingerprint: Fingerprint,
): Promise<void> {
  const output = udfOutput(task.name);
  await commitTask(db, task, fingerprint, async () => {
    const { rowCount } = await db.query('DELETE FROM dd_state.calls WHERE task = $1', [task.name]);
    if (rowCount) {
      await db.query(`
        DROP TABLE IF EXISTS ${udfInput(task.name)}, ${output};
        ALTER TABLE ${workTable(task.name, 'draft')} RENAME TO ${quoteName(`${task.name}:output`)}`);
    }
    return scanDigest(db, output);
  });
}
