import type { Readable } from 'node:stream';

const KEPT_LINES = 20;
const LONGEST_LINE = 64 * 1024;

/** Passes on each line of a process's stderr, and keeps the last few for its error message. */
export function followStderr(stderr: Readable, onLine: (line: string) => void): readonly string[] {
  const tail: string[] = [];
  let unfinished = '';
  const emit = (line: string): void => {
    if (line === '') return;
    if (tail.push(line) > KEPT_LINES) tail.shift();
    onLine(line);
  };
  stderr.setEncoding('utf8');
  stderr.on('data', (text: string) => {
    // Progress bars end their lines with a bare carriage return.
    const lines = (unfinished + text).split(/[\r\n]/);
    unfinished = lines[lines.length - 1].length > LONGEST_LINE ? '' : (lines.pop() ?? '');
    lines.forEach(emit);
  });
  stderr.on('close', () => emit(unfinished));
  return tail;
}
