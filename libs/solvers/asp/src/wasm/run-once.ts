import { AspError } from '../asp-error.js';
import { startTimer } from '../limits.js';
import { ClingoThread } from './clingo-thread.js';
import { SPACE_STAND_IN, type Invocation } from './messages.js';

export interface Run extends Invocation {
  /** In seconds. */
  readonly timeLimit?: number;
  readonly signal: AbortSignal;
  readonly onStdout: (text: string) => void;
  readonly onStderr: (text: string) => void;
}

export interface RunResult {
  /** clingo's exit status, or why it was stopped. */
  readonly end: number | 'time-limit' | 'aborted';
  /** A cause of failure that clingo's own messages do not give. */
  readonly trouble?: AspError;
}

export function restoreSpaces(text: string): string {
  return text.replaceAll(SPACE_STAND_IN, ' ');
}

function asWord(word: string): string {
  if (!/[\t-\r]/.test(word)) return word.replaceAll(' ', SPACE_STAND_IN);
  throw new AspError('usage', `clingo cannot take a tab or a line break: ${JSON.stringify(word)}`);
}

/**
 * Runs clingo once, like its command. Its thread has ended by the time this resolves or rejects.
 */
export async function runOnce(run: Run): Promise<RunResult> {
  const { files, ignoresCurrentFolder, memoryLimit, signal } = run;
  const words = run.words.map(asWord);
  if (signal.aborted) return { end: 'aborted' };
  let finish!: (end: RunResult['end'] | Error) => void;
  const finished = new Promise<RunResult['end'] | Error>((resolve) => (finish = resolve));
  const abort = (): void => finish('aborted');
  let timer: NodeJS.Timeout | undefined;
  let trouble: AspError | undefined;
  const thread = new ClingoThread(
    { words, files, ignoresCurrentFolder, memoryLimit },
    {
      // clingo's own --time-limit needs an alarm signal, which WebAssembly cannot receive.
      onStart: () => (timer = startTimer(run.timeLimit, () => finish('time-limit'))),
      onOutput: (stream, text) =>
        stream === 'stdout' ? run.onStdout(text) : run.onStderr(restoreSpaces(text)),
      onTrouble: (error) => (trouble ??= error),
      onEnd: finish,
    },
  );
  signal.addEventListener('abort', abort);
  const end = await finished;
  signal.removeEventListener('abort', abort);
  clearTimeout(timer);
  await thread.kill();
  thread.readOutput();
  if (typeof end === 'object') throw trouble ?? end;
  return { end, trouble };
}
