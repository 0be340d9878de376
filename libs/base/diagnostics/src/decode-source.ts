import { TextDecoder } from 'node:util';
import { UserError } from './user-error.js';

/** How much of a file `encodingOf` looks at. */
export const ENCODING_SAMPLE_BYTES = 512;

const MARKS = [
  { encoding: 'utf-8', hex: 'efbbbf' },
  { encoding: 'utf-32le', hex: 'fffe0000' },
  { encoding: 'utf-32be', hex: '0000feff' },
  { encoding: 'utf-16le', hex: 'fffe' },
  { encoding: 'utf-16be', hex: 'feff' },
];

/** What a file's start says of its encoding, and the length of its byte-order mark, if any. */
export function encodingOf(head: Buffer): { encoding: string; markBytes: number } {
  const mark = MARKS.find(({ hex }) => head.toString('hex', 0, 4).startsWith(hex));
  if (mark) return { encoding: mark.encoding, markBytes: mark.hex.length / 2 };
  // UTF-16 with no mark is recognised by the zero byte in each Latin letter, digit and tab.
  const sample = head.subarray(0, ENCODING_SAMPLE_BYTES);
  const zeros = [0, 1].map((half) => sample.filter((byte, at) => at % 2 === half && !byte).length);
  if (Math.max(...zeros) <= sample.length / 4) return { encoding: 'utf-8', markBytes: 0 };
  if (zeros[0] + zeros[1] > 0.7 * sample.length) return { encoding: 'utf-32', markBytes: 0 };
  return { encoding: zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be', markBytes: 0 };
}

/** A program's text, however an editor saved it. If `lenient`, a bad byte becomes U+FFFD. */
export function decodeSource(bytes: Buffer, name: string, { lenient = false } = {}): string {
  const { encoding } = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: !lenient }).decode(bytes);
    // DOS ended a file with Ctrl-Z.
    return text.endsWith('\x1a') ? text.slice(0, -1) : text;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ERR_STRING_TOO_LONG') {
      throw new UserError(`${name} is too long to read at once`, {
        hint: 'split it into files of under 500 MB',
        cause,
      });
    }
    const [before] = encoding === 'utf-8' ? bytes.toString().split('\uFFFD', 1) : [''];
    const line = before.split(/\r\n|\r|\n/).length;
    throw new UserError(`${name}:${line}: this line is not UTF-8`, {
      hint: 'save the file as UTF-8',
      cause,
    });
  }
}
