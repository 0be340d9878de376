import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { types } from 'node:util';
import { describeError, UserError } from '#base/diagnostics';
import type { BinaryFormat, Value } from '../file-format.js';
import { peek, prepend } from '../files/peek.js';
import { compressionOf, decompress, fileError, MAGIC_BYTES } from '../files/read-bytes.js';

const BLOCK_CHARACTERS = 1 << 16;

/** Unlike `JSON.stringify`, this keeps 64-bit integers, NaN and bytes. */
function toJson(value: Value): string {
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object') return String(value);
  // An invalid date has no JSON. As text, it makes a bad row and not a silent null.
  if (types.isDate(value)) return `"${value.toJSON() ?? 'Invalid Date'}"`;
  if (types.isUint8Array(value)) return `"\\\\x${Buffer.from(value).toString('hex')}"`;
  if (Array.isArray(value)) return `[${Array.from(value, toJson).join(',')}]`;
  const members = Object.entries(value).map(([key, each]) => `${toJson(key)}:${toJson(each)}`);
  return `{${members.join(',')}}`;
}

async function* toJsonLines(
  format: BinaryFormat,
  path: string,
  name: string,
): AsyncGenerator<Buffer> {
  let lines = '';
  try {
    for await (const row of format.read(path)) {
      lines += row ? `${toJson(row)}\n` : '\n';
      if (lines.length < BLOCK_CHARACTERS) continue;
      yield Buffer.from(lines);
      lines = '';
    }
  } catch (cause) {
    const reason = describeError(cause);
    throw new UserError(`cannot read ${name} as a .${format.endings[0]} file: ${reason}`, {
      cause,
    });
  }
  yield Buffer.from(lines);
}

/**
 * A binary file's rows as JSON lines, a line for each row. They then go through the JSON reader, so
 * every binary format gets the same matching of names, checks of values and reports of bad rows.
 *
 * `path` is given if the `stored` bytes are a regular file's. Anything else, and a compressed file,
 * is first copied to a temporary file, so that the format can seek in it.
 */
export async function* readBinary(
  format: BinaryFormat,
  stored: AsyncIterable<Buffer>,
  { name, path }: { name: string; path?: string },
): AsyncGenerator<Buffer> {
  const { head, rest } = await peek(stored, MAGIC_BYTES);
  const compression = compressionOf(head);
  if (path && compression !== 'gzip' && compression !== 'bzip2') {
    await rest[Symbol.asyncIterator]().return?.();
    return void (yield* toJsonLines(format, path, name));
  }
  let folder: string | undefined;
  try {
    folder = await mkdtemp(join(tmpdir(), 'deepdive-'));
    const copy = join(folder, `source.${format.endings[0]}`);
    const bytes = decompress(prepend(head, rest), name, { allowZip: true });
    await pipeline(bytes, createWriteStream(copy));
    yield* toJsonLines(format, copy, name);
  } catch (cause) {
    if (!(cause as NodeJS.ErrnoException).syscall) throw cause;
    throw fileError('write', `a temporary copy of ${name}`, cause);
  } finally {
    await rest[Symbol.asyncIterator]().return?.();
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
