import type { CopyText } from '#base/sql';
import { wholeRows } from '#files/formats';

const [TAB, LF, ZERO] = [9, 10, 48];
/**
 * Rows are passed on in large blocks. The server sends 8 kB at a time, and each such piece would
 * wake every process in the pipe.
 */
const BLOCK_BYTES = 256 * 1024;

// These loop over bytes, since a call to copy each short row costs more than the copying.

/** Takes the first field, a whole number, off each row, and adds it to `numbers`. */
export async function* withoutNumbers(rows: CopyText, numbers: number[]): CopyText {
  let [held, size]: [Buffer[], number] = [[], 0];
  for await (const block of wholeRows(rows)) {
    held.push(block);
    if ((size += block.length) < BLOCK_BYTES) continue;
    yield strip(Buffer.concat(held), numbers);
    [held, size] = [[], 0];
  }
  if (size > 0) yield strip(Buffer.concat(held), numbers);
}

function strip(block: Buffer, numbers: number[]): Buffer {
  let length = 0;
  for (let at = 0; at < block.length;) {
    let number = 0;
    for (; block[at] > LF; at++) number = 10 * number + block[at] - ZERO;
    numbers.push(number);
    if (block[at] === TAB) at++;
    while ((block[length++] = block[at++]) !== LF);
  }
  return block.subarray(0, length);
}

/** Puts the fields that `prefix` gives, in ASCII and each with its tab, before each row. */
export async function* withPrefixes(rows: CopyText, prefix: () => string): CopyText {
  for await (const block of wholeRows(rows)) yield prefixed(block, prefix);
}

function prefixed(block: Buffer, prefix: () => string): Buffer {
  let out = Buffer.allocUnsafe(2 * block.length);
  let length = 0;
  for (let at = 0; at < block.length;) {
    const fields = prefix();
    const needed = length + fields.length + block.length - at;
    if (needed > out.length) out = Buffer.concat([out], 2 * needed);
    for (let i = 0; i < fields.length; i++) out[length++] = fields.charCodeAt(i);
    while ((out[length++] = block[at++]) !== LF);
  }
  return out.subarray(0, length);
}
