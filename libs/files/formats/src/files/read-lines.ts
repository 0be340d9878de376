import { isUtf8 } from 'node:buffer';
import { UserError } from '#base/diagnostics';
import { CR, LF } from '../ascii.js';
import { endOfLine, wholeLines } from '../lines.js';
import { toUtf8 } from './to-utf8.js';

// Enough for a byte-order mark. Waiting for more would stall a program that feeds us line by line.
const SAMPLE_BYTES = 4;

/** The lines of UTF-8 or UTF-16 text. A line that is neither is refused, and not mangled. */
export async function* readLines(
  bytes: AsyncIterable<Buffer>,
  name: string,
): AsyncGenerator<string> {
  let line = 1;
  for await (const block of wholeLines(toUtf8(bytes, name, undefined, SAMPLE_BYTES), Infinity)) {
    for (let at = 0; at < block.length; line++) {
      const end = endOfLine(block, at);
      const text = block.subarray(at, end);
      if (!isUtf8(text)) {
        throw new UserError(`${name}:${line}: this line is not UTF-8`, {
          hint: 'convert the text, as `iconv -f windows-1252 -t utf-8` does',
        });
      }
      yield text.toString();
      at = end + (block[end] === CR && block[end + 1] === LF ? 2 : 1);
    }
  }
}
