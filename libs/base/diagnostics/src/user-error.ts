import type { Range } from './diagnostic.js';

/** A failure that the user can mend. Its message and hint are shown as they are. */
export class UserError extends Error {
  /** What to do about it. */
  readonly hint?: string;

  constructor(message: string, options: { hint?: string; cause?: unknown } = {}) {
    super(message, { cause: options.cause });
    this.name = 'UserError';
    this.hint = options.hint;
  }
}

/** A failure whose message is a whole report, to be printed as it is. */
export class ReportedError extends UserError {}

/** A failure at run time that a part of the user's program caused. */
export class SourceError extends UserError {
  constructor(
    message: string,
    readonly range: Range,
    options: { hint?: string; cause?: unknown } = {},
  ) {
    super(message, options);
  }
}

/** Any thrown value as text for a person: its message and hint, never a stack trace. */
export function describeError(error: unknown): string {
  const { message, hint, errors } = Object(error) as Partial<UserError & AggregateError>;
  const text = message || (errors?.length ? describeError(errors[0]) : String(error));
  return hint ? `${text}\n  hint: ${hint}` : text;
}
