import { columnList, copyFailure, copyIn, copyOut, tableColumns, withConnection } from '#database';
import { describeError, UserError } from '#diagnostics';
import { commitBatch, udfInput, type Batch } from '#incremental';
import type { UdfTask } from '#plan';
import type { JobContext } from '#queue';
import { runUdf } from '#udf';
import { processContext } from '../process-context.js';

function explainRefusedRow(task: UdfTask, cause: unknown): unknown {
  if (!copyFailure(cause)) return cause;
  const { where } = cause as { where: string };
  const row = where.replace(/^[^]*?COPY .*?, line /, 'output row ');
  return new UserError(
    `${task.function} printed a row that does not fit: ${describeError(cause)}\n  ${row}`,
    {
      cause,
    },
  );
}

/** Pipes one batch of a task's input through one UDF process, and stores what it prints. */
export async function runBatch(task: UdfTask, batch: Batch, context: JobContext): Promise<void> {
  const { db, workspace, signal, progress } = context;
  const input = udfInput(task.name);
  const inputs = (await tableColumns(db, input))!.slice(1);
  const udf = { ...task.implementation, name: task.function, inputs, outputs: task.outputs };
  const query = `
    SELECT ${columnList(inputs)} FROM ${input}
    WHERE dd_row >= ${batch.from} AND dd_row < ${batch.to}`;
  const surroundings = {
    ...processContext(task, context, { DEEPDIVE_CURRENT_PROCESS_INDEX: `${batch.number + 1}` }),
    onProgress: (done: number) => progress({ unit: 'rows', done }),
  };
  await commitBatch(db, task, batch, (output) =>
    withConnection(
      workspace.databaseUrl,
      (reader) => copyIn(db, output, runUdf(udf, copyOut(reader, query), surroundings)),
      signal,
    ).catch((error: unknown) => {
      throw explainRefusedRow(task, error);
    }),
  );
}
