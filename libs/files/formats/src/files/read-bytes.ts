import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { describeError, UserError } from '#base/diagnostics';
import { decompressBzip2 } from './bzip2.js';
import { peek, prepend } from './peek.js';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
};

export function fileError(doing: 'read' | 'write', name: string, cause: unknown): UserError {
  const reason = REASONS[(cause as NodeJS.ErrnoException).code ?? ''] ?? describeError(cause);
  return new UserError(`cannot ${doing} ${name}: ${reason}`, { cause });
}

/** A file's bytes as they are stored. */
export async function* storedBytes(path: string, name = path): AsyncGenerator<Buffer> {
  try {
    // Standard input may be a socket, which cannot be opened by its path.
    yield* path === '/dev/stdin'
      ? process.stdin
      : createReadStream(path, { highWaterMark: 1 << 18 });
  } catch (cause) {
    throw fileError('read', name, cause);
  }
}

/** Undoes gzip or bzip2, told by the first bytes whatever the file is called. */
export async function* decompress(
  bytes: AsyncIterable<Buffer>,
  name: string,
): AsyncGenerator<Buffer> {
  const { head, rest } = await peek(bytes, 10);
  const all = prepend(head, rest);
  const magic = head.toString('hex', 0, 10);
  if (magic.startsWith('504b0304')) {
    await rest[Symbol.asyncIterator]().return?.();
    throw new UserError(`${name} is a zip archive or a spreadsheet`, {
      hint: 'unpack it, or save it as CSV',
    });
  }
  const gzip = magic.startsWith('1f8b');
  if (!gzip && !/^425a683[1-9](314159265359|177245385090)/.test(magic)) return void (yield* all);
  try {
    yield* gzip ? pipeline(Readable.from(all), createGunzip(), () => {}) : decompressBzip2(all);
  } catch (cause) {
    if (cause instanceof UserError) throw cause;
    throw new UserError(`${name} is cut short or damaged (${describeError(cause)})`, {
      hint: 'copy or download it again',
      cause,
    });
  }
}

export function readBytes(path: string): AsyncIterable<Buffer> {
  return decompress(storedBytes(path), path);
}
