import { readFileSync } from 'node:fs';
import { decodeSource, describeError, UserError } from '#base/diagnostics';

/** One of an app's own text files, however an editor saved it, or nothing if it is absent. */
export function readText(path: string): string | undefined {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw new UserError(`cannot read ${path}: ${describeError(cause)}`, { cause });
  }
  return decodeSource(bytes, path).replace(/\r\n?/g, '\n');
}
