import {
  Catch,
  HttpException,
  Logger,
  type ArgumentsHost,
  type ExceptionFilter,
} from '@nestjs/common';
import type { Request, Response } from 'express';
import { isOutage } from '#base/database';
import { describeError, UserError } from '#base/diagnostics';

/** A `UserError` that deserves a status other than 400. */
export class HttpError extends UserError {
  constructor(
    readonly status: number,
    message: string,
    hint?: string,
  ) {
    super(message, { hint });
  }
}

export function found<T>(thing: T | null | undefined, what: string, hint?: string): T {
  if (thing) return thing;
  throw new HttpError(404, `there is no ${what}`, hint);
}

function httpErrorFor(error: unknown): HttpError | undefined {
  if (error instanceof HttpError) return error;
  if (isOutage(error)) return new HttpError(503, 'a database is out of reach', 'try again soon');
  if (error instanceof UserError) return new HttpError(400, error.message, error.hint);
  if (error instanceof HttpException) return new HttpError(error.getStatus(), error.message);
  // The body parser's errors, whose messages may quote the body.
  const { status } = Object(error) as { status?: number };
  if (status === 413) return new HttpError(413, 'the request is too large');
  return status && status < 500 ? new HttpError(status, 'the request cannot be read') : undefined;
}

/** Every failure becomes `{ message, hint }`. What we did not foresee is logged, and not shown. */
@Catch()
export class HttpErrorFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    const [request, response] = host.getArgs<[Request, Response]>();
    const httpError = httpErrorFor(error);
    if (!httpError) new Logger('Api').error({ path: request.path, error: describeError(error) });
    if (response.headersSent) return void response.end();
    const { status, message, hint } =
      httpError ?? new HttpError(500, 'the controller failed; see its log');
    if (status === 401) response.setHeader('WWW-Authenticate', 'Bearer');
    response.status(status).json({ message, hint });
  }
}
