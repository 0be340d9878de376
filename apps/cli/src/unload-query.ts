import { resolve } from 'node:path';
import { PassThrough } from 'node:stream';
import { once } from 'node:events';
import { copyOut, queryColumns, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import {
  describeSource,
  encodeRows,
  isRowFormat,
  listEndings,
  ROW_FORMATS,
  wholeRows,
  writeSink,
  type RowFormat,
} from '#files/formats';
import type { ResultOptions } from './output/results.js';

function formatToWrite(sink: string, chosen: RowFormat | undefined): RowFormat {
  const fallback = process.env.DEEPDIVE_LOAD_FORMAT_DEFAULT || (sink === '-' ? 'tsv' : undefined);
  const named = describeSource(sink).format;
  const format = chosen || named || fallback;
  if (isRowFormat(format)) return format;
  const problem = named
    ? `cannot write ${sink}: the ${named} format can only be loaded`
    : `cannot tell what format to write to ${sink}`;
  throw new UserError(problem, {
    hint: `end its name in ${listEndings(ROW_FORMATS)}, or pass --format`,
  });
}

/** Writes a query's rows to the sinks, a block to each in turn. Each row goes to only one of them. */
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
  const formats = sinks.map((sink) => formatToWrite(sink, format));
  const columns = await queryColumns(db, query);
  const pipes = sinks.map(() => new PassThrough().on('error', () => {}));
  const failure = new AbortController();
  const fail = (error: Error): void => {
    failure.abort(error);
    for (const pipe of pipes) pipe.destroy(error);
  };
  async function distribute(): Promise<void> {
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
  await Promise.all([distribute(), ...writing].map((work) => work.catch(fail)));
  failure.signal.throwIfAborted();
}
