import { register } from 'node:module';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { inSourceTerms, linkProgram } from './link-program.js';
import { waitAtGate } from './wait-at-gate.js';

const BUILT_LIBS = new URL('../../../', import.meta.url);

/**
 * Lets a user's script be TypeScript and import the kit, and tells the kit which script runs.
 * Gives the file for Node to run.
 */
export async function prepare(program: string): Promise<string> {
  const modules = await linkProgram(program);
  if (modules.length === 0) register('./module-hooks.js', import.meta.url);
  const entry = modules.at(0)?.copy ?? program;
  process.setSourceMapsEnabled(true);
  if (!isMainThread) return entry;
  // Not an import, because a script that does without the kit should not wait for it to load.
  Reflect.set(globalThis, Symbol.for('deepdive.program'), { file: program, entry });
  process.on('uncaughtException', (error) => {
    if (process.listenerCount('uncaughtException') > 1) return;
    const message = inSourceTerms(describeCrash(error), modules);
    process.stderr.write(`${message}\n`, () => process.exit(1));
  });
  await waitAtGate(program);
  return entry;
}

/** The error with only the user's frames, so that its message is still near the end of stderr. */
function describeCrash(error: unknown): string {
  const foreign = ['node:', BUILT_LIBS.href, fileURLToPath(BUILT_LIBS), '<anonymous>)'];
  const isForeign = (line: string): boolean =>
    /^\s+at /.test(line) && foreign.some((place) => line.includes(place));
  const text = error instanceof Error && error.stack ? error.stack : `Uncaught ${inspect(error)}`;
  const lines = text.split('\n').filter((line) => !isForeign(line));
  const cause = error instanceof Error && error.cause;
  return [...lines, ...(cause ? [`Caused by ${describeCrash(cause)}`] : [])].join('\n');
}
