import { availableParallelism } from 'node:os';
import { Readable } from 'node:stream';
import { describeError, didYouMean, UserError } from '#base/diagnostics';
import { CoreNlpClient, DocumentError } from './client.js';
import { documentTimeout } from './settings.js';
import {
  readTsjLines,
  splitColumns,
  writeTsjLines,
  type Streams,
  type TsjLine,
} from './tsj-lines.js';

const EXAMPLE = 'deepdive corenlp parse-tsj docid+ content=nlp -- docid nlp';
const MOST_IN_FLIGHT = 8;

interface Layout {
  readonly inputCount: number;
  /** The input columns that name a document in messages. */
  readonly ids: readonly number[];
  /** Each output is an input column, as it came or marked up. */
  readonly outputs: readonly { readonly column: number; readonly parsed: boolean }[];
}

/** Replaces text columns with CoreNLP's JSON for them. Rows leave in the order that they came. */
export async function parseTsj(words: readonly string[], streams: Streams): Promise<void> {
  const layout = readLayout(words);
  documentTimeout();
  const client = CoreNlpClient.configured();
  await client.assertRunning();

  const failed: string[] = [];
  const markUp = async (line: TsjLine, column: number): Promise<string> => {
    const id = layout.ids.map((i) => line.fields[i]).join(' ') || `on line ${line.number}`;
    try {
      return await client.annotate(textOf(line.fields[column]));
    } catch (cause) {
      const message = `document ${id} failed: ${describeError(cause)}`;
      if (!(cause instanceof DocumentError)) throw new UserError(message, { cause });
      streams.report(message);
      failed.push(id);
      return 'null';
    }
  };
  const rowOf = async (line: TsjLine): Promise<string[]> => {
    const row: string[] = [];
    for (const { column, parsed } of layout.outputs) {
      row.push(parsed ? await markUp(line, column) : line.fields[column]);
    }
    return row;
  };
  const rows = Readable.from(readTsjLines(streams.input, layout.inputCount)).map(rowOf, {
    concurrency: Math.min(availableParallelism(), MOST_IN_FLIGHT),
  });
  for await (const row of rows) await writeTsjLines(streams.output, [row as string[]]);

  if (failed.length > 0 && process.env.CORENLP_SKIP_FAILURES !== 'true') {
    const others = failed.length > 1 ? ` and ${failed.length - 1} more` : '';
    throw new UserError(`could not mark up document ${failed[0]}${others}`, {
      hint: 'set CORENLP_SKIP_FAILURES=true to go on without such documents',
    });
  }
}

function textOf(field: string): string {
  try {
    const value: unknown = JSON.parse(field);
    if (typeof value === 'string' || value === null) return value ?? '';
  } catch {
    // Text that is not JSON gets the same error as JSON that is not a string.
  }
  throw new DocumentError(`its text is not a JSON string: ${field.slice(0, 60)}`);
}

function readLayout(words: readonly string[]): Layout {
  const [inputWords, outputWords] = splitColumns(words, EXAMPLE);
  const inputs = inputWords.map((word) => word.replace(/\+$/, '').split('='));
  const outputs = outputWords.map((word) => {
    for (const parsed of [false, true]) {
      const column = inputs.findIndex(([name, result]) => (parsed ? result : name) === word);
      if (column >= 0) return { column, parsed };
    }
    throw new UserError(`output column ${word} is neither an input column nor a result`, {
      hint: didYouMean(word, inputs.flat()),
    });
  });
  if (!outputs.some(({ parsed }) => parsed)) {
    throw new UserError('no output column is marked-up text', { hint: `as in: ${EXAMPLE}` });
  }
  const ids = inputWords.flatMap((word, column) => (word.endsWith('+') ? [column] : []));
  return { inputCount: inputs.length, ids, outputs };
}
