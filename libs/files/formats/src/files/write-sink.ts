import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { compressBzip2 } from './bzip2.js';
import { describeSource } from './describe-source.js';
import { fileError } from './read-bytes.js';

/** Writes a file, compressed as its name says. An existing one is replaced only on success. */
export async function writeSink(path: string, bytes: AsyncIterable<Buffer>): Promise<void> {
  if (path === '/dev/stdout') return pipeline(bytes, process.stdout, { end: false });
  const existing = await stat(path).catch(() => undefined);
  const inPlace = existing && (!existing.isFile() || path.startsWith('/dev/'));
  const target = existing && !inPlace ? await realpath(path) : path;
  const draft = inPlace ? path : `${target}.${process.pid}.partial`;
  const { compression } = describeSource(path);
  try {
    const file = createWriteStream(draft, { mode: existing?.mode });
    if (compression === 'gzip') await pipeline(bytes, createGzip(), file);
    else await pipeline(compression ? compressBzip2(bytes) : bytes, file);
    if (!inPlace) await rename(draft, target);
  } catch (cause) {
    if (!inPlace) await rm(draft, { force: true });
    throw (cause as NodeJS.ErrnoException).syscall ? fileError('write', path, cause) : cause;
  }
}
