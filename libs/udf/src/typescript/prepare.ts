import { register } from 'node:module';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { isMainThread } from 'node:worker_threads';

const BUILT_LIBS = new URL('../../../', import.meta.url);

/** Lets a user's script be TypeScript and import the kit, and tells the kit which script runs. */
export function prepare(program: string): void {
  const kit = new URL('udf-kit/src/index.js', BUILT_LIBS).href;
  register('./module-hooks.js', { parentURL: import.meta.url, data: kit });
  process.setSourceMapsEnabled(true);
  if (!isMainThread) return;
  // Not an import, because a script that does without the kit should not wait for it to load.
  Reflect.set(globalThis, Symbol.for('deepdive.program'), program);
  process.on('uncaughtException', (error) => {
    if (process.listenerCount('uncaughtException') > 1) return;
    process.stderr.write(`${describeCrash(error)}\n`, () => process.exit(1));
  });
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
