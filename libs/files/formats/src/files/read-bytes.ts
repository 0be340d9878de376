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

/** How many bytes `compressionOf` needs. */
export const MAGIC_BYTES = 10;

export function compressionOf(head: Buffer): 'gzip' | 'bzip2' | 'zip' | undefined {
  const magic = head.toString('hex', 0, MAGIC_BYTES);
  if (magic.startsWith('1f8b')) return 'gzip';
  if (magic.startsWith('504b0304')) return 'zip';
  return /^425a683[1-9](314159265359|177245385090)/.test(magic) ? 'bzip2' : undefined;
}

/**
 * Undoes gzip or bzip2, going by the first bytes and not by the name. A zip archive is refused,
 * unless the caller reads a format that may be one, as Excel's is.
 */
export async function* decompress(
  bytes: AsyncIterable<Buffer>,
  name: string,
  { allowZip = false } = {},
): AsyncGenerator<Buffer> {
  const { head, rest } = await peek(bytes, MAGIC_BYTES);
  const all = prepend(head, rest);
  const compression = compressionOf(head);
  if (compression === 'zip' && !allowZip) {
    await rest[Symbol.asyncIterator]().return?.();
    throw new UserError(`${name} is a zip archive or a spreadsheet`, {
      hint: 'unpack it, or save it as CSV',
    });
  }
  if (!compression || compression === 'zip') return void (yield* all);
  const gzip = compression === 'gzip';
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
