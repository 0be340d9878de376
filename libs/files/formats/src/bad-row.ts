import { printable } from '#base/diagnostics';
import { ReadError, type Advice } from './advice.js';

const LONGEST_EXCERPT = 200;

/** Why a value or a row cannot be read. The caller that knows the line turns it into a `BadRowError`. */
export class Fault extends Error {
  constructor(
    reason: string,
    readonly hint?: string | Advice,
  ) {
    super(reason);
  }
}

/**
 * A value with two meanings, such as 01/02/2024, until a setting chooses one. It ends the read even
 * when bad rows are skipped, since skipping it would drop good data.
 */
export class Ambiguity extends Fault {}

export interface BadRow {
  readonly file?: string;
  readonly line: number;
  readonly text: string;
  readonly reason: string;
  readonly column?: string;
  readonly value?: string;
  readonly hint?: string | Advice;
}

/** Users' text made fit for a message: short, and with nothing that a terminal would act on. */
export function excerpt(text: string): string {
  const short = text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}…` : text;
  return printable(short).replaceAll('\n', '\\n');
}

export function placeOf(file: string | undefined, line: number): string {
  return file === undefined ? `line ${line}` : `${file}:${line}`;
}

export class BadRowError extends ReadError {
  readonly file?: string;
  /** The line on which the row starts, from 1. */
  readonly line: number;
  /** The whole row as it was written, without its line end. */
  readonly text: string;
  /** What is wrong, with the column and the value but without the file and the line. */
  readonly reason: string;
  readonly column?: string;
  readonly value?: string;

  constructor({ file, line, text, reason, column, value, hint }: BadRow) {
    super(`${placeOf(file, line)}: ${reason}\n  ${line} | ${excerpt(text)}`, { hint });
    this.name = 'BadRowError';
    this.file = file;
    this.line = line;
    this.text = text;
    this.reason = reason;
    this.column = column;
    this.value = value;
  }
}
