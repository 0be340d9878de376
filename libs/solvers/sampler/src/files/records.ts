// DimmWitted's binary files are runs of big-endian records, with no header and nothing between.
import { closeSync, openSync, readSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { counted, UserError } from '#base/diagnostics';

/** An error in a record or a line. The caller adds the file and the position. */
export class FormatError extends Error {}

export const WEIGHT_BYTES = 17;
export const VARIABLE_BYTES = 27;
/**
 * The headers of records of variable length. Parts follow: a domain's values, or a factor's atoms.
 */
export const DOMAIN_HEAD_BYTES = 16;
export const FACTOR_HEAD_BYTES = 10;
/** A value and its truthiness; a variable and its value; or a factor's weight and feature value. */
export const PART_BYTES = 16;

/** Reads an unsigned 64-bit integer. Above 2⁵³ it is rounded. */
export function readWhole(view: DataView, at: number): number {
  return view.getUint32(at) * 2 ** 32 + view.getUint32(at + 4);
}

/**
 * Like `readWhole`, but returns a 32-bit integer, which is faster; or -1 if it is not below
 * `limit`.
 */
export function readBelow(view: DataView, at: number, limit: number): number {
  const low = view.getInt32(at + 4);
  return view.getInt32(at) === 0 && low >= 0 && low < limit ? low : -1;
}

/** Returns the size of the record at `at`, and consumes it only if that many bytes are `left`. */
export type RecordReader = (view: DataView, at: number, left: number) => number;

const CHUNK = 1 << 18;

class RecordStream {
  private bytes = new Uint8Array(0);
  /** How many bytes at the start of `bytes` are left over from an incomplete record. */
  held = 0;
  /** Where in the file the next record begins. */
  offset = 0;

  constructor(private readonly read: RecordReader) {}

  /** A buffer for the next `count` bytes of the file. */
  room(count: number): Uint8Array {
    if (this.held + count > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.held + count));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return this.bytes.subarray(this.held, this.held + count);
  }

  /** Reads the records that are complete, now that `count` bytes have been written to `room`. */
  advance(count: number): void {
    const end = this.held + count;
    const view = new DataView(this.bytes.buffer);
    const { read } = this;
    let at = 0;
    try {
      for (let size; at < end && (size = read(view, at, end - at)) <= end - at;) at += size;
    } finally {
      this.offset += at;
    }
    if (at > 0) this.bytes.copyWithin(0, at, end);
    this.held = end - at;
  }
}

async function feedFile(path: string, stream: RecordStream): Promise<void> {
  const info = await stat(path).catch(() => undefined);
  if (info?.isFile() && !/\.(gz|bz2)$/.test(path)) {
    // Read into one buffer. A stream would allocate for each chunk, which costs as much as parsing.
    const file = openSync(path, 'r');
    try {
      for (let count; (count = readSync(file, stream.room(CHUNK))) > 0;) stream.advance(count);
    } finally {
      closeSync(file);
    }
    return;
  }
  const { readBytes } = await import('#files/formats');
  for await (const chunk of readBytes(path)) {
    stream.room(chunk.length).set(chunk);
    stream.advance(chunk.length);
  }
}

/** Streams files of any size, which may be pipes or compressed. */
export async function readRecords(
  paths: readonly string[],
  kind: string,
  read: RecordReader,
): Promise<void> {
  for (const path of paths) {
    const stream = new RecordStream(read);
    try {
      await feedFile(path, stream);
      if (stream.held > 0) {
        throw new FormatError(`the file ends ${counted(stream.held, 'byte')} into a ${kind}`);
      }
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      throw new UserError(`${path}: at byte ${stream.offset}: ${error.message}`, {
        hint:
          stream.offset === 0
            ? `is this a binary file of ${kind}s? \`deepdive sampler text2bin\` makes one from text`
            : 'the file is cut short, damaged or from another graph; write it again',
      });
    }
  }
}
