import { resolve } from 'node:path';
import { PassThrough } from 'node:stream';
import { once } from 'node:events';
import { copyOut, queryColumns, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import {
  describeSource,
  encodeRows,
  isRowFormat,
  wholeRows,
  writeSink,
  type RowFormat,
} from '#files/formats';
import type { ResultOptions } from './output/results.js';

function formatOf(sink: string, chosen: RowFormat | undefined): RowFormat {
  const fallback = process.env.DEEPDIVE_LOAD_FORMAT_DEFAULT || (sink === '-' ? 'tsv' : undefined);
  const format = chosen || describeSource(sink).format || fallback;
  if (isRowFormat(format)) return format;
  throw new UserError(`cannot tell what format to write to ${sink}`, {
    hint: 'end its name in .tsj, .tsv, .csv or .jsonl, or pass --format',
  });
}

/** Deals a query's rows out among sinks, a block at a time. Each row goes to one of them. */
export async function unloadQuery(
  db: Connection,
  query: string,
  sinks: readonly string[],
  { format, ...options }: ResultOptions,
): Promise<void> {
  const paths = sinks.map((sink) => resolve(sink));
  const repeated = sinks.find(
    (_, i) => paths.indexOf(paths[i]) < i && !paths[i].startsWith('/dev/'),
  );
  if (repeated) throw new UserError(`${repeated} is named twice`, { hint: 'name each file once' });
  const formats = sinks.map((sink) => formatOf(sink, format));
  const columns = await queryColumns(db, query);
  const pipes = sinks.map(() => new PassThrough().on('error', () => {}));
  const failure = new AbortController();
  const fail = (error: Error): void => {
    failure.abort(error);
    for (const pipe of pipes) pipe.destroy(error);
  };
  async function deal(): Promise<void> {
    let turn = 0;
    for await (const block of wholeRows(copyOut(db, query))) {
      const pipe = pipes[turn++ % pipes.length];
      if (!pipe.write(block)) await once(pipe, 'drain', { signal: failure.signal });
    }
    for (const pipe of pipes) pipe.end();
  }
  const writing = sinks.map((sink, i) =>
    writeSink(
      sink === '-' ? '/dev/stdout' : sink,
      encodeRows(pipes[i], formats[i], columns, options),
    ),
  );
  await Promise.all([deal(), ...writing].map((work) => work.catch(fail)));
  failure.signal.throwIfAborted();
}
