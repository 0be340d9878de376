import { writeSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import type { Marks } from './marks.js';

const FLUSH_CHARACTERS = 64 * 1024;

/** The lines of stdin, in one group for each chunk read. */
export async function* inputLines(marks: Marks): AsyncGenerator<string[]> {
  const decoder = new StringDecoder('utf8');
  let unfinished = '';
  for await (const chunk of process.stdin) {
    marks.read(chunk as Buffer);
    const lines = decoder.write(chunk as Buffer).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    yield lines;
  }
  if (unfinished !== '') yield [unfinished];
}

/** Sends `console.log` and the like to stderr, so that they cannot be taken for rows. */
export function reserveStdout(): void {
  // Node writes to a pipe asynchronously, so `process.exit` would lose queued logs, and a slow
  // reader would let them pile up in memory. Node has no documented way to make these streams
  // blocking; a test in typescript-udf.test.ts fails if this one stops working. A stream that
  // writes to a file has no `_handle`, and blocks already.
  for (const stream of [process.stdout, process.stderr]) {
    (stream as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(true);
  }
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

/** Lines for the real stdout, written in large pieces. */
export class OutputLines {
  private pending = '';
  private linesOfRow = 0;

  /** `onClosed` is called when nobody reads them any more. */
  constructor(
    private readonly marks: Marks,
    private readonly onClosed: () => void,
  ) {}

  add(line: string): void {
    this.linesOfRow++;
    this.pending += `${line}\n`;
    if (this.pending.length >= FLUSH_CHARACTERS) this.flush();
  }

  endRow(): void {
    this.marks.endRow(this.linesOfRow);
    this.linesOfRow = 0;
  }

  flush(): void {
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    this.marks.beforePrinting(bytes);
    for (let at = 0; at < bytes.length;) {
      try {
        at += writeSync(1, bytes, at);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code === 'EPIPE') return this.onClosed();
        if (code !== 'EAGAIN') throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }
}
