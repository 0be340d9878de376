import { UserError } from '#base/diagnostics';

export type AspErrorCode =
  /** clingo refused a program, a term or a file. */
  | 'program'
  /** An option or a call that makes no sense. */
  | 'usage'
  | 'time-limit'
  | 'memory-limit'
  /** clingo itself crashed. */
  | 'crash'
  /** The `Control` was closed, or an earlier failure ended it. */
  | 'closed';

export class AspError extends UserError {
  constructor(
    readonly code: AspErrorCode,
    message: string,
    options: { hint?: string; cause?: unknown } = {},
  ) {
    super(message, options);
    this.name = 'AspError';
  }
}
