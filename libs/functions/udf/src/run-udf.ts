import type { UserError } from '#base/diagnostics';
import type { Column, CopyText } from '#base/sql';
import { BadRowError, decodeRows, encodeRows } from '#files/formats';
import { describeStatus, excerpt, processFailure, rowExcerpt, UdfFailure } from './failure.js';
import { InputFeed } from './input-feed.js';
import { interruptible } from './interruptible.js';
import { readPositions, type KitPosition } from './kit-positions.js';
import type { RowMarks } from './row-marks.js';
import { IdleTimer } from './idle-timer.js';
import { startUdf, type UdfProgram } from './start-udf.js';
import type { ProcessContext } from './supervised-process.js';

export interface Udf extends UdfProgram {
  readonly inputs: readonly Column[];
  /** Seconds without reading, printing or logging, after which it is ended. */
  readonly timeout?: number;
}

export interface UdfContext extends ProcessContext {
  /**
   * The count is exact for a UDF that uses a kit. For any other it is a lower bound until the end.
   */
  onProgress?(rowsDone: number): void;
  /** Records which input row each output row came from. */
  readonly marks?: RowMarks;
}

const PROGRESS_MS = 100;
const DEFAULT_TIMEOUT = 3600;
const NOTHING = Buffer.alloc(0);

/**
 * Streams rows through one process, which starts when the result is first read. If the process
 * fails, the result throws instead of ending.
 */
export function runUdf(udf: Udf, rows: CopyText, context: UdfContext): CopyText {
  return interruptible(context.signal, async function* (stop) {
    const { marks } = context;
    const { timeout = DEFAULT_TIMEOUT } = udf;
    const failure = (what: string, kits: KitPosition[], hint?: string): UdfFailure => {
      const details = [`command: ${udf.command}`, ...describeInput(feed, kits)];
      const summary = `function ${udf.name} ${what}`;
      const row =
        kits.length === 1 && kits[0].currentRow !== undefined ? kits[0].rowsDone : undefined;
      return new UdfFailure(processFailure(summary, details, child.stderrTail, { hint }), row);
    };
    const idleTimer = new IdleTimer(
      timeout,
      (seconds) =>
        context.onStderr(`warning: silent for ${seconds} s; it is ended after ${timeout} s`),
      () =>
        stop.abort(
          failure(
            `was silent for ${timeout} s`,
            readPositions(positions),
            '`@timeout(SECONDS)` gives it longer',
          ),
        ),
    );
    const onStderr = (line: string): void => {
      idleTimer.reset();
      context.onStderr(line);
    };
    const { child, positions } = await startUdf(udf, { ...context, onStderr, signal: stop.signal });
    const feed = new InputFeed((piece) => {
      idleTimer.reset();
      marks?.sent(piece);
    });
    const fed = new Promise<void>((resolve) => {
      stop.signal.addEventListener('abort', () => resolve());
      feed
        .write(encodeRows(rows, udf.format, udf.inputs), child.stdin, stop.signal)
        .then(resolve, (error: unknown) => stop.abort(error));
    });

    let rowsDone = 0;
    const report = (rows: number): void => {
      if (rows <= rowsDone) return;
      idleTimer.reset();
      context.onProgress?.((rowsDone = rows));
    };
    const timer = setInterval(() => {
      report(Math.min(feed.rowsSent, readPositions(positions)[0]?.rowsDone ?? feed.rowsRead));
      idleTimer.check();
    }, PROGRESS_MS).unref();

    // A crash is thrown from inside this generator, before the decoder reaches the end of its
    // input. Otherwise a half-written last line would be reported as a malformed row.
    async function* output(): AsyncGenerator<Buffer, void> {
      const chunks = child.output();
      let next;
      while (!(next = await chunks.next()).done) {
        marks?.received(next.value, positions);
        idleTimer.paused = true;
        yield next.value;
        idleTimer.paused = false;
        idleTimer.reset();
      }
      idleTimer.paused = true;
      marks?.received(NOTHING, positions);
      if (next.value === 0) return;
      // Stopping deletes the position files, so read them first. It also waits for the rest of
      // stderr.
      const kits = readPositions(positions);
      await child.stop();
      throw failure(describeStatus(next.value), kits);
    }

    let done = false;
    try {
      yield* decodeRows(output(), udf.format, udf.outputs);
      await child.stopInBackground();
      await fed;
      stop.signal.throwIfAborted();
      report(feed.rowsSent);
      done = true;
    } catch (error) {
      if (!(error instanceof BadRowError) || error === stop.signal.reason) throw error;
      await child.stop();
      throw new UdfFailure(malformedRow(udf, error, feed, child.stderrTail));
    } finally {
      clearInterval(timer);
      stop.abort();
      marks?.close();
      if (!done) await child.stop();
    }
  });
}

function describeInput({ rowsSent, firstRow }: InputFeed, kits: readonly KitPosition[]): string[] {
  const busy = kits.findLast((kit) => kit.currentRow !== undefined);
  if (busy) return [`input row: ${rowExcerpt(busy.currentRow ?? '')}`];
  if (firstRow === undefined) return ['it had been sent no rows'];
  if (rowsSent <= 1) return [`input row: ${rowExcerpt(firstRow)}`];
  return [
    `it had been sent ${rowsSent} rows, and did not say which it was on, if any`,
    `the first of them: ${rowExcerpt(firstRow)}`,
  ];
}

function malformedRow(
  udf: Udf,
  error: BadRowError,
  feed: InputFeed,
  stderrTail: readonly string[],
): UserError {
  const columns = udf.outputs.map(({ name, type }) => `${name} ${type}`).join(', ');
  return processFailure(
    `function ${udf.name} printed a malformed row: ${error.reason}`,
    [
      `command: ${udf.command}`,
      `output line ${error.line}: ${excerpt(error.text)}`,
      ...(feed.rowsSent === 1 ? describeInput(feed, []) : []),
    ],
    stderrTail,
    {
      hint:
        error.hint ??
        `each line on stdout must be a ${udf.format} row of (${columns}); log to stderr`,
      cause: error,
    },
  );
}
