import { UserError } from '#base/diagnostics';

/** A call that the controller refused, or that did not reach it. */
export class ApiError extends UserError {
  /** `status` is HTTP's, or 0 if there was no answer. */
  constructor(
    readonly status: number,
    message: string,
    options?: { hint?: string; cause?: unknown },
  ) {
    super(message, options);
    this.name = 'ApiError';
  }
}
