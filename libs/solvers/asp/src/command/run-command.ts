import { describeError } from '#base/diagnostics';
import { passConstants } from '../constants.js';
import { ExitStatus } from '../exit-status.js';
import { checkMemoryLimit, checkTimeLimit } from '../limits.js';
import { decodeProgram } from '../wasm/decode-program.js';
import { runOnce } from '../wasm/run-once.js';
import { Transcript } from './transcript.js';

export interface AspCommand {
  /** Files, and any options of clingo's. `-`, or naming no file, reads stdin. */
  readonly words: readonly string[];
  /** Each is `name=value`. */
  readonly constants: readonly string[];
  readonly timeLimit?: number;
  readonly memoryLimit?: number;
  readonly signal: AbortSignal;
  readonly readStdin: () => Promise<Buffer>;
  readonly onStdout: (text: string) => void;
  readonly onStderr: (text: string) => void;
}

const STDIN = 'stdin';

/** Does what the `clingo` command does, and returns its exit status. */
export async function runCommand(command: AspCommand): Promise<number> {
  const { signal, onStdout, onStderr } = command;
  const timeLimit = checkTimeLimit(command.timeLimit);
  const memoryLimit = checkMemoryLimit(command.memoryLimit);
  const { words: constants, files } = passConstants(command.constants);
  const words = command.words.map((word) => (word === '-' ? STDIN : word));
  const namesNoFile = words.every((word) => /^(-|\d+$)/.test(word));
  if (namesNoFile || command.words.includes('-')) {
    files.set(STDIN, decodeProgram(await command.readStdin(), STDIN));
    if (namesNoFile) words.unshift(STDIN);
  }

  const transcript = new Transcript();
  const start = performance.now();
  const { end, trouble } = await runOnce({
    words: [...words, ...constants],
    files,
    memoryLimit,
    timeLimit,
    signal,
    onStdout: (text) => onStdout(transcript.pass(text)),
    onStderr,
  });
  if (typeof end === 'number') {
    onStdout(transcript.rest());
    if (trouble) onStderr(`error: ${describeError(trouble)}\n`);
    return end;
  }

  const timedOut = end === 'time-limit';
  const cause = timedOut ? `the time limit of ${timeLimit} s` : 'a signal';
  onStderr(`*** Info : (clingo): INTERRUPTED by ${cause}\n`);
  // With --quiet clingo prints no models, so we cannot count them for a summary.
  if (words.some((word) => /^(-q|--qu)/.test(word))) return ExitStatus.interrupted;
  const seconds = (performance.now() - start) / 1000;
  onStdout(transcript.summary(timedOut ? 'TIME LIMIT' : 'INTERRUPTED', seconds));
  return ExitStatus.interrupted + (transcript.models > 0 ? ExitStatus.satisfiable : 0);
}
