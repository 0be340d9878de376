import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { BadRowError, decodeRows, encodeRows, type CopyText } from '#formats';
import type { Column } from '#sql';
import { describeStatus, excerpt, processFailure } from './failure.js';
import { InputFeed } from './input-feed.js';
import { withInterpreters } from './interpreter.js';
import { interruptible } from './interruptible.js';
import { createPositionsFolder, readPositions, type KitPosition } from './kit-positions.js';
import { environmentOf, SupervisedProcess, type ProcessContext } from './supervised-process.js';

export interface Udf {
  readonly name: string;
  /** A bash command line. */
  readonly command: string;
  readonly format: 'tsj' | 'tsv' | 'json';
  readonly inputs: readonly Column[];
  readonly outputs: readonly Column[];
}

export interface UdfContext extends ProcessContext {
  /** Exact for a UDF that uses a kit, and a lower bound for any other until it ends. */
  onProgress?(rowsDone: number): void;
}

const PROGRESS_MS = 100;

/** Streams rows through one process, which starts when read. Throws before ending if it failed. */
export function runUdf(udf: Udf, rows: CopyText, context: UdfContext): CopyText {
  return interruptible(context.signal, async function* (stop) {
    const positions = createPositionsFolder();
    const child = await start(udf, { ...context, signal: stop.signal }, positions);
    const feed = new InputFeed();
    const fed = new Promise<void>((done) => {
      stop.signal.addEventListener('abort', () => done());
      feed
        .write(encodeRows(rows, udf.format, udf.inputs), child.stdin, stop.signal)
        .then(done, (error: unknown) => stop.abort(error));
    });

    let rowsDone = 0;
    const report = (rows: number): void => {
      if (rows > rowsDone) context.onProgress?.((rowsDone = rows));
    };
    const timer = setInterval(() => {
      report(Math.min(feed.rowsSent, readPositions(positions)[0]?.rowsDone ?? feed.rowsRead));
    }, PROGRESS_MS).unref();

    // A crash is thrown from within, so that the half line it may leave is not taken for a bad row.
    async function* output(): AsyncGenerator<Buffer, void> {
      const status = yield* child.output();
      if (status === 0) return;
      const details = [`command: ${udf.command}`, ...describeInput(feed, readPositions(positions))];
      await child.stop();
      const summary = `function ${udf.name} ${describeStatus(status)}`;
      throw processFailure(summary, details, child.stderrTail);
    }

    try {
      yield* decodeRows(output(), udf.format, udf.outputs);
      await child.stop();
      await fed;
      stop.signal.throwIfAborted();
      report(feed.rowsSent);
    } catch (error) {
      if (!(error instanceof BadRowError) || error === stop.signal.reason) throw error;
      await child.stop();
      throw malformedRow(udf, error, child.stderrTail);
    } finally {
      clearInterval(timer);
      stop.abort();
      await child.stop();
    }
  });
}

async function start(
  udf: Udf,
  context: ProcessContext,
  positions: string | undefined,
): Promise<SupervisedProcess> {
  const env = {
    ...context.env,
    DEEPDIVE_UDF_FORMAT: udf.format,
    DEEPDIVE_UDF_OUTPUTS: JSON.stringify(udf.outputs.map((column) => column.name)),
    DEEPDIVE_UDF_POSITIONS: positions,
  };
  try {
    const line = withInterpreters(udf.command, resolve(context.folder), environmentOf(context));
    return await SupervisedProcess.start(
      `function ${udf.name}`,
      line,
      { ...context, env },
      positions,
    );
  } catch (error) {
    if (positions) rmSync(positions, { recursive: true, force: true });
    throw error;
  }
}

function describeInput({ rowsSent, firstRow }: InputFeed, kits: readonly KitPosition[]): string[] {
  const busy = kits.findLast((kit) => kit.currentRow !== undefined);
  if (busy) return [`input row ${busy.rowsDone + 1}: ${excerpt(busy.currentRow ?? '')}`];
  if (firstRow === undefined) return ['it had been sent no rows'];
  if (rowsSent <= 1) return [`it had been sent one row: ${excerpt(firstRow)}`];
  return [
    `it had been sent ${rowsSent} rows, and did not say which it was on, if any`,
    `the first of them: ${excerpt(firstRow)}`,
  ];
}

function malformedRow(udf: Udf, error: BadRowError, stderrTail: readonly string[]): Error {
  const columns = udf.outputs.map(({ name, type }) => `${name} ${type}`).join(', ');
  return processFailure(
    `function ${udf.name} printed a malformed row: ${error.reason}`,
    [`command: ${udf.command}`, `output line ${error.line}: ${excerpt(error.text)}`],
    stderrTail,
    {
      hint:
        error.hint ??
        `each line on stdout must be a ${udf.format} row of (${columns}); log to stderr`,
      cause: error,
    },
  );
}
