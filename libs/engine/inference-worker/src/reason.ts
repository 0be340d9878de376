import { join } from 'node:path';
import { columnList, copyIn, copyOut, tableColumns, type Connection } from '#base/database';
import { counted, UserError } from '#base/diagnostics';
import { quoteName, type Column } from '#base/sql';
import { outcomeOf, type JobContext, type TaskOutcome } from '#engine/jobs';
import { BadRowError, decodeRows, encodeRows, wholeRows } from '#files/formats';
import { runtimeNamed } from '#functions/runtimes';
import type { ReasonTask } from '#language/plan';
import type { Row } from '#solvers/reasoning';
import { commitWhole, replaceRows } from '#store/incremental';

function parseField(field: string): unknown {
  return /^-?\d+$/.test(field) && !Number.isSafeInteger(Number(field))
    ? BigInt(field)
    : JSON.parse(field);
}

const printField = (value: unknown): string =>
  typeof value === 'bigint' ? String(value) : JSON.stringify(value ?? null);

/** In the order of their text, since a reasoner's answer may depend on it. */
async function* readRows(
  db: Connection,
  table: string,
  columns: readonly Column[],
): AsyncGenerator<Row> {
  const list = columnList(columns);
  const query = `SELECT ${list} FROM ${quoteName(table)} ORDER BY ROW(${list})::text COLLATE "C"`;
  for await (const block of wholeRows(encodeRows(copyOut(db, query), 'tsj', columns))) {
    for (const line of block.toString().split('\n').slice(0, -1))
      yield line.split('\t').map(parseField);
  }
}

async function* printRows(rows: AsyncIterable<Row>): AsyncGenerator<Buffer> {
  let text = '';
  for await (const row of rows) {
    text += `${row.map(printField).join('\t')}\n`;
    if (text.length < 2 ** 16) continue;
    yield Buffer.from(text);
    text = '';
  }
  if (text) yield Buffer.from(text);
}

/** Gives a function's runtime whole relations, and stores its answer. */
export function reason(
  task: ReasonTask,
  { db, workspace, signal, log }: JobContext,
): Promise<TaskOutcome> {
  const { output, options, seed } = task;
  const inApp = (text: string): string => text.replaceAll(`${workspace.folder}/`, '');
  return commitWhole(db, task, async () => {
    const inputs = [];
    for (const name of task.reads) {
      // Ids and labels are our own; a fact is its declared columns, and its expectation.
      const columns = (await tableColumns(db, quoteName(name)))!.filter(
        ({ name }) => !name.startsWith('dd_'),
      );
      inputs.push({ name, columns, rows: readRows(db, name, columns) });
    }
    const path = join(workspace.folder, task.path);
    const onNote = (line: string): void => log(inApp(line));
    const runtime = runtimeNamed(task.reasoner, 'relations');
    const rows = runtime.run({ path, inputs, output, options, seed, signal, onNote });
    const answer = printRows(rows);
    // It has read every input by its first row, and only then is the connection free to write.
    const first = await answer.next().catch((error: unknown) => {
      throw error instanceof UserError
        ? new UserError(inApp(error.message), { hint: error.hint })
        : error;
    });
    async function* whole(): AsyncGenerator<Buffer> {
      if (!first.done) yield first.value;
      yield* answer;
    }
    const target = { name: { outputOf: task.name }, columns: output.columns };
    const written = await replaceRows(db, target, task.name, (table) =>
      copyIn(db, table, decodeRows(whole(), 'tsj', output.columns), signal),
    ).catch((cause: unknown) => {
      if (!(cause instanceof BadRowError)) throw cause;
      throw new UserError(
        `${task.path} gave a row that does not fit ${output.name}: ${cause.reason}`,
        {
          hint: `the row is (${cause.text.replaceAll('\t', ', ')})`,
        },
      );
    });
    return outcomeOf(counted(written.rows, 'row'), [written]);
  });
}
