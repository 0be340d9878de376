// Fields stay as the text that came in, so a 64-bit id passes through with every digit.
import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { UserError } from '#base/diagnostics';

export interface Streams {
  readonly input: Readable;
  readonly output: Writable;
  /** Takes one line for a person to read. */
  readonly report: (message: string) => void;
}

export interface TsjLine {
  readonly number: number;
  readonly fields: readonly string[];
}

/** Only a line feed ends a line: JSON text may hold Unicode's other line separators. */
export async function* readTsjLines(input: Readable, columns: number): AsyncGenerator<TsjLine> {
  let number = 0;
  for await (const line of readLines(input)) {
    number++;
    // Trimming drops a byte-order mark and a carriage return too.
    const trimmed = line.trim();
    if (!trimmed) continue;
    const fields = trimmed.split('\t');
    if (fields.length !== columns) {
      throw new UserError(`line ${number} has ${fields.length} fields, not ${columns}`, {
        hint: 'name every input column before the --',
      });
    }
    yield { number, fields };
  }
}

async function* readLines(input: Readable): AsyncGenerator<string> {
  let unfinished = '';
  for await (const chunk of input.setEncoding('utf8') as AsyncIterable<string>) {
    const lines = chunk.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    yield* lines;
  }
  yield unfinished;
}

export async function writeTsjLines(output: Writable, rows: readonly string[][]): Promise<void> {
  if (!output.write(rows.map((row) => `${row.join('\t')}\n`).join(''))) await once(output, 'drain');
}

/** Splits the arguments `INPUT... -- OUTPUT...`. `example` is shown if they have another form. */
export function splitColumns(words: readonly string[], example: string): [string[], string[]] {
  const at = words.indexOf('--');
  if (at < 1 || at === words.length - 1 || words.lastIndexOf('--') !== at) {
    throw new UserError('expected the input columns, one --, and the output columns', {
      hint: `as in: ${example}`,
    });
  }
  return [words.slice(0, at), words.slice(at + 1)];
}
