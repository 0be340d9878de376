import type { Column } from './columns.js';
import { Marks } from './marks.js';
import { Position } from './position.js';
import { RowCodec, type Row } from './row-codec.js';
import { inputLines, OutputLines, reserveStdout } from './standard-streams.js';
import { show } from './values.js';

export interface Definition {
  readonly inputs: readonly Column[];
  readonly outputs: readonly Column[];
  readonly extract: (row: Row) => unknown;
}

/**
 * Passes each row of stdin through the extractor. Then it exits, even if the script has left timers
 * or sockets open.
 */
export async function serve({ inputs, outputs, extract }: Definition): Promise<never> {
  reserveStdout();
  const codec = new RowCodec(inputs, outputs, process.env);
  const position = new Position(process.env.DEEPDIVE_UDF_POSITIONS);
  const marks = new Marks(process.env.DEEPDIVE_UDF_POSITIONS);
  const output = new OutputLines(marks, () => {
    // The next program has closed the pipe, as `head` does. The current row is not to blame.
    position.betweenRows();
    process.exit(0);
  });
  process.on('exit', () => output.flush());
  process.on('beforeExit', () => {
    throw new Error('the extractor waits for a promise that nothing can settle');
  });

  for await (const lines of inputLines(marks)) {
    for (const line of lines) {
      position.begin(line);
      let rows = extract(codec.read(line));
      if (has(rows, 'then')) rows = await rows;
      if (has(rows, Symbol.iterator)) {
        for (const row of rows as Iterable<unknown>) output.add(codec.write(row));
      } else if (has(rows, Symbol.asyncIterator)) {
        for await (const row of rows as AsyncIterable<unknown>) output.add(codec.write(row));
      } else {
        throw new TypeError(`an extractor yields rows or returns an array, not ${show(rows)}`);
      }
      output.endRow();
    }
    position.betweenRows();
    output.flush();
  }
  marks.finish();
  process.exit(0);
}

function has(value: unknown, method: string | symbol): boolean {
  return typeof value === 'object' && value !== null && method in value;
}
