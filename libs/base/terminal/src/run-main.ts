import { describeError, ReportedError } from '#base/diagnostics';
import { note } from './note.js';

function fail(error: unknown): never {
  note(`${error instanceof ReportedError ? '' : 'error: '}${describeError(error)}`);
  if (process.env.DEEPDIVE_DEBUG) console.error(error);
  process.exit(process.exitCode || 1);
}

/** Runs an app's entry point. If it fails, the user gets a message instead of a stack trace. */
export function runMain(main: () => Promise<void>): void {
  // A reader such as `head` closes the pipe when it has seen enough, which is not a failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) =>
    error.code === 'EPIPE' ? process.exit(0) : fail(error),
  );
  process.on('uncaughtException', fail);
  main().catch(fail);
}
