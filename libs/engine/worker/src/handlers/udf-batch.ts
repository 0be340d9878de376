import { copyFailure, copyIn, copyOut, select } from '#base/database';
import { describeError, UserError } from '#base/diagnostics';
import { storable, type BatchOutcome, type JobContext, type JobData } from '#engine/jobs';
import { laneEnvironment, callOf } from '#engine/processes';
import { runtimeNamed, type RowOrigins } from '#functions/runtimes';
import { UdfFailure } from '#functions/udf';
import type { UdfTask } from '#language/plan';
import { batchInput, commitBatch, inputColumns } from '#store/incremental';
import { processContext } from '../process-context.js';
import { withoutNumbers, withPrefixes } from './numbered-rows.js';

type BatchJob = JobData<'udf-batch'>;

const LONGEST_ROW_SHOWN = 1000;

/**
 * Runs the UDF and commits its results. The `dd_row` of each row that it is sent is added to
 * `numbers`. Returns the milliseconds since its first result.
 */
async function pipeRows(
  task: UdfTask,
  job: BatchJob,
  context: JobContext,
  numbers: number[],
): Promise<number> {
  const { db, pool, workspace, signal, progress } = context;
  const { cache, range } = job;
  const runtime = runtimeNamed(task.runtime, 'rows');
  const inputs = await inputColumns(db, cache);
  const surroundings = {
    ...processContext(task, context, laneEnvironment(job.lane)),
    onProgress: (done: number) => progress({ unit: 'rows', done }),
  };
  let firstResultAt: number | undefined;
  await commitBatch(db, cache, range, async (results, batch) => {
    const unmarked = `${batch}\t\\N\t`;
    let origins: RowOrigins | undefined;
    const prefix = (): string => {
      firstResultAt ??= performance.now();
      const origin = origins?.present ? numbers[origins.nextOrigin()] : undefined;
      return origin === undefined ? unmarked : `${batch}\t${origin}\t`;
    };
    const outputRows = await pool.lend(
      workspace.databaseUrl,
      (reader) => {
        const query = batchInput(cache, range, task.options.allRows);
        const rows = withoutNumbers(copyOut(reader, query), numbers);
        const result = runtime.run({ ...callOf(task), inputs }, rows, surroundings);
        ({ origins } = result);
        return copyIn(db, results, withPrefixes(result.rows, prefix));
      },
      signal,
    );
    const marked = origins?.holdFor(numbers.length) ?? false;
    if (origins?.present && !marked) {
      await db.query(`UPDATE ${results} SET dd_row = NULL WHERE dd_batch = ${batch}`);
    }
    return { rows: numbers.length, marked, results: outputRows };
  });
  return firstResultAt === undefined ? Infinity : performance.now() - firstResultAt;
}

function describeRefusal(task: UdfTask, cause: unknown, input: string | undefined): string {
  const { where } = cause as { where: string };
  const row = where.replace(/^[^]*?COPY .*?, line /, 'output row ');
  const lines = [
    `${task.function} printed a row that does not fit: ${describeError(cause)}`,
    row,
    ...(input ? [`input row: ${input}`] : []),
  ];
  return lines.join('\n  ');
}

/** Pipes one range of a task's input through the function's runtime, and stores the results. */
export async function runBatch(
  task: UdfTask,
  job: BatchJob,
  context: JobContext,
): Promise<BatchOutcome> {
  const { db, signal } = context;
  const { cache, range } = job;
  // Under a limit, the planner would rather scan from the table's start than use its index.
  await db.query('SET enable_seqscan = off');
  const firstRows = (count: number): Promise<{ row: string }[]> =>
    select(
      db,
      `SELECT left((to_jsonb(r) - 'dd_row')::text, ${LONGEST_ROW_SHOWN}) AS row
       FROM (${batchInput(cache, range)} LIMIT ${count}) AS r`,
    );
  if ((await firstRows(1)).length === 0) {
    await commitBatch(db, cache, range, () => Promise.resolve({ rows: 0, marked: true }));
    return { kind: 'done', rows: 0 };
  }
  const numbers: number[] = [];
  try {
    const flowing = await pipeRows(task, job, context, numbers);
    return { kind: 'done', rows: numbers.length, ...(flowing < Infinity && { flowing }) };
  } catch (cause) {
    const refused = copyFailure(cause) !== undefined;
    if (signal.aborted || !(refused || cause instanceof UdfFailure)) throw cause;
    const sample = await firstRows(2);
    const alone = sample.length === 1;
    const error = storable(
      refused
        ? describeRefusal(task, cause, alone ? sample[0].row : undefined)
        : describeError(cause),
    );
    if (task.options.allRows) throw new UserError(error, { cause });
    if (!alone) return { kind: 'failed', suspect: numbers[(cause as UdfFailure).row ?? -1] };
    await commitBatch(db, cache, range, () => Promise.resolve({ rows: 1, marked: false, error }));
    return { kind: 'bad-row', error };
  }
}
