import { register } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { inSourceTerms, linkProgram } from './link-program.js';
import { waitAtGate } from './wait-at-gate.js';

const BUILT_LIBS = new URL('../../../', import.meta.url);

/**
 * Sets this thread up to run a user's script, which may be TypeScript and may import the kit.
 * Returns the URL to import: that of the script's compiled copy if there is one, or else its own.
 * Only launcher.ts can run a copy, so a script that Node was given directly gets module hooks.
 */
export async function prepare(program: string, isLaunched: boolean): Promise<string> {
  const modules = isLaunched ? await linkProgram(program) : [];
  const entry = modules.at(0)?.copy ?? program;
  const entryUrl = pathToFileURL(entry).href;
  if (modules.length === 0) {
    register('./module-hooks.js', import.meta.url, { data: entryUrl });
  }
  process.setSourceMapsEnabled(true);
  if (!isMainThread) return entryUrl;
  // Tells the kit which script runs. It is a global so that the kit need not be loaded for a script
  // that does not use it.
  Reflect.set(globalThis, Symbol.for('deepdive.program'), { file: program, entry });
  process.on('uncaughtException', (error) => {
    // A script that has its own handler deals with the error itself.
    if (process.listenerCount('uncaughtException') > 1) return;
    const message = inSourceTerms(describeCrash(error), modules);
    process.stderr.write(`${message}\n`, () => process.exit(1));
  });
  await waitAtGate();
  return entryUrl;
}

/**
 * The error's stack without Node's frames and ours. A failure shows only the last lines of stderr,
 * and a long stack would push the message out of them.
 */
function describeCrash(error: unknown): string {
  const foreign = ['node:', BUILT_LIBS.href, fileURLToPath(BUILT_LIBS), '<anonymous>)'];
  const isForeign = (line: string): boolean =>
    /^\s+at /.test(line) && foreign.some((place) => line.includes(place));
  const text = error instanceof Error && error.stack ? error.stack : `Uncaught ${inspect(error)}`;
  const lines = text.split('\n').filter((line) => !isForeign(line));
  const cause = error instanceof Error && error.cause;
  return [...lines, ...(cause ? [`Caused by ${describeCrash(cause)}`] : [])].join('\n');
}
