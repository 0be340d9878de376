// What the Markov logic, answer set and BLOG reasoners have in common.
import type { Column } from '#base/sql';

export type Row = readonly unknown[];

export interface Relation {
  readonly name: string;
  readonly columns: readonly Column[];
}

export interface InputRelation extends Relation {
  readonly rows: AsyncIterable<Row>;
}

/**
 * A program as a step of a pipeline. Each reasoner's `runStep` takes one, and yields the output's
 * rows, the first of them only when it has read every input.
 */
export interface Step {
  /** The program's file. The files that it names are beside it, whatever the current folder is. */
  readonly path: string;
  readonly inputs: readonly InputRelation[];
  readonly output: Relation;
  /** The function's `@options`. */
  readonly options: Readonly<Record<string, string | number | boolean | null>>;
  readonly seed: number;
  readonly signal: AbortSignal;
  /** Gets what belongs in the task's log. */
  readonly onNote: (text: string) => void;
}

/** One of a program's files. Without `text` it is read from `path`, which messages show. */
export type ProgramFile =
  | { readonly path: string; readonly text?: string }
  | { readonly path?: string; readonly text: string };
