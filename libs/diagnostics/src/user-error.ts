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

/** Any thrown value as text for a person: its message and hint, never a stack trace. */
export function describeError(error: unknown): string {
  const { message, hint, errors } = Object(error) as Partial<UserError & AggregateError>;
  const text = message || (errors?.length ? describeError(errors[0]) : String(error));
  return hint ? `${text}\n  hint: ${hint}` : text;
}
