import { CR, LF } from './ascii.js';
import { BadRowError } from './bad-row.js';
import { LONGEST_ROW, LONGEST_ROW_BYTES } from './limits.js';

/** A line passed the limit. The caller that counts lines turns it into a `BadRowError`. */
export class LineTooLong extends Error {
  constructor(private readonly beginning: Buffer) {
    super(`the row is longer than the limit of ${LONGEST_ROW}`);
  }

  at(file: string | undefined, line: number, hint?: string): BadRowError {
    const text = this.beginning.toString('utf8', 0, 1000);
    return new BadRowError({ file, line, text, reason: this.message, hint });
  }
}

/** Where the last line of a chunk ends. A final CR does not count, as its LF may yet come. */
function endOfLastLine(chunk: Buffer): number {
  const afterLf = chunk.lastIndexOf(LF) + 1;
  return afterLf > 0 ? afterLf : chunk.subarray(0, -1).lastIndexOf(CR) + 1;
}

/** The same bytes in blocks that each end with a line end. The last line gets one if it has none. */
export async function* wholeLines(
  chunks: AsyncIterable<Buffer>,
  longestLine = LONGEST_ROW_BYTES,
): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  for await (const chunk of chunks) {
    const end = endOfLastLine(chunk);
    if (end > 0) {
      const lines = chunk.subarray(0, end);
      yield heldBytes === 0 ? lines : Buffer.concat([...held, lines]);
      held = [];
      heldBytes = 0;
    }
    if (end < chunk.length) {
      held.push(chunk.subarray(end));
      heldBytes += chunk.length - end;
      if (heldBytes > longestLine) throw new LineTooLong(held[0]);
    }
  }
  if (heldBytes > 0) yield Buffer.concat([...held, Buffer.of(LF)]);
}

/** Where the line that holds `at` ends: at a CR, an LF or the end of the bytes. */
export function endOfLine(bytes: Buffer, at: number): number {
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

/** Whether a line ends with this byte, so that a CR and its LF count once. */
export function endsLine(bytes: Buffer, at: number): boolean {
  return bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF);
}
