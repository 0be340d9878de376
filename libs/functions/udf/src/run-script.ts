import { resolve } from 'node:path';
import { quoteWord } from './command-line.js';
import { describeStatus, excerpt, processFailure } from './failure.js';
import { interpreterOf, withInterpreters } from './interpreter.js';
import { interruptible } from './interruptible.js';
import { environmentOf, SupervisedProcess, type ProcessContext } from './supervised-process.js';

/** A bash command line, or a file that bash runs unless its `#!` line names something else. */
export type Script =
  | { readonly name: string; readonly command: string }
  | { readonly name: string; readonly file: string };

/** The stdout of a script that gets no input. It starts when read, and throws if it fails. */
export function runScript(script: Script, context: ProcessContext): AsyncIterable<Buffer> {
  return interruptible(context.signal, async function* ({ signal }) {
    const line = commandLineOf(script, context);
    const child = await SupervisedProcess.start(script.name, line, context);
    child.attach({ ...context, signal });
    let status: number;
    try {
      child.stdin.end();
      status = yield* child.output();
    } finally {
      await child.stop();
    }
    if (status === 0) return;
    const details = 'command' in script ? [`command: ${excerpt(script.command)}`] : [];
    throw processFailure(`${script.name} ${describeStatus(status)}`, details, child.stderrTail);
  });
}

function commandLineOf(script: Script, context: ProcessContext): string {
  const [folder, env] = [resolve(context.folder), environmentOf(context)];
  if ('command' in script) return withInterpreters(script.command, folder, env);
  const file = resolve(folder, script.file);
  return [...interpreterOf(file, env), file].map(quoteWord).join(' ');
}
