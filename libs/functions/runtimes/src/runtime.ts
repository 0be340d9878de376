import type { Column, CopyText } from '#base/sql';
import type { Place, ProcessContext } from '#functions/udf';
import type { Protocol, RuntimeSyntax } from '#language/ddlog';
import type { Row, Step } from '#solvers/reasoning';

/** What implements DDlog functions: what a function depends on, how it takes its input, how it runs. */
export type Runtime = RowRuntime | RelationRuntime;

interface RuntimeBase extends RuntimeSyntax {
  /**
   * The files that a function's results depend on, relative to the app's `folder`. An edit to one
   * runs the function again. A run that needs the function is refused while any is `missing`.
   */
  files(implementation: string, folder: string): { files: string[]; missing: string[] };
}

/**
 * Its functions map each row to any number of rows. The engine cuts their input into batches, runs
 * those on all workers, caches the results, and finds the rows that fail.
 */
export interface RowRuntime extends RuntimeBase {
  readonly takes: 'rows';
  /**
   * Runs one batch. If reading the result throws a `UdfFailure`, the engine splits the batch until
   * it has found the bad rows. Any other error fails the task.
   */
  run(call: RowCall, rows: CopyText, context: BatchContext): BatchResult;
  /** Gets ready for a batch that may come soon, and says whether it did. It runs no user's code. */
  startAhead?(call: Omit<RowCall, 'inputs'>, place: Place): boolean;
}

/** Its functions read whole relations, and run again whole, on an inference worker, if one changes. */
export interface RelationRuntime extends RuntimeBase {
  readonly takes: 'relations';
  run(step: Step): AsyncIterable<Row>;
}

export interface RowCall {
  /** The function's name. */
  readonly name: string;
  /** What follows `implementation`: a command line, or a file relative to the app. */
  readonly command: string;
  /** What a command `handles`. */
  readonly format?: Protocol;
  readonly inputs: readonly Column[];
  readonly outputs: readonly Column[];
  /** The seconds of silence that `@timeout` allows. */
  readonly timeout?: number;
}

/** The app's `folder`, the `signal` that cancels the batch, and `onStderr` for the task's log. */
export interface BatchContext extends ProcessContext {
  readonly onProgress?: (rowsDone: number) => void;
}

export interface BatchResult {
  readonly rows: CopyText;
  /** Without these, deleting one input row runs the rest of its batch again. */
  readonly origins?: RowOrigins;
}

/** Tells which input row each output row came from. */
export interface RowOrigins {
  /** Whether it can tell so far. */
  readonly present: boolean;
  /** The index in the batch of the input row that gave the next output row. */
  nextOrigin(): number;
  /** After the last output row: whether what it told can be trusted. */
  holdFor(inputRows: number): boolean;
}
