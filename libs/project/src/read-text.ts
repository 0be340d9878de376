import { readFileSync } from 'node:fs';
import { describeError, UserError } from '#diagnostics';

function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
}

/** One of an app's own text files, however an editor saved it, or nothing if it is absent. */
export function readText(path: string): string | undefined {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw new UserError(`cannot read ${path}: ${describeError(cause)}`, { cause });
  }
  try {
    return decode(bytes).replace(/\r\n?/g, '\n');
  } catch (cause) {
    const [before] = bytes.toString().split('\uFFFD', 1);
    throw new UserError(`${path}:${before.split('\n').length}: this line is not UTF-8`, {
      hint: 'save the file as UTF-8',
      cause,
    });
  }
}
