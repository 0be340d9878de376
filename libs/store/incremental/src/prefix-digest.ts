import { createHash } from 'node:crypto';

const FIRST_BYTES = 64 * 1024;

/** Enough about a stream to tell later whether another begins with it. It is stored as JSON. */
export interface PrefixDigest {
  readonly bytes: number;
  /** Of the whole stream. */
  readonly digest: string;
  /** Of its first 64 kB, 128 kB, 256 kB and so on, so that an early difference is found early. */
  readonly starts: readonly string[];
}

/**
 * Passes on what a stream has beyond an earlier one, and works out its own prefix digest. Without
 * an earlier stream, it passes on everything.
 */
export class PrefixSkipper {
  /** Whether the stream began with all of the earlier one. If not, nothing was passed on. */
  continued = false;
  private bytes = 0;
  private readonly starts: string[] = [];
  private readonly hash = createHash('sha256');

  constructor(private readonly earlier?: PrefixDigest) {}

  get prefixDigest(): PrefixDigest {
    return { bytes: this.bytes, digest: this.digest(), starts: this.starts };
  }

  /** Ends at once, without a chunk, if the stream turns out to differ from the earlier one. */
  async *rest(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const { earlier } = this;
    for await (let chunk of stream) {
      if (earlier && !this.continued) {
        const known = chunk.subarray(0, earlier.bytes - this.bytes);
        this.add(known);
        if (this.starts.some((digest, at) => digest !== earlier.starts[at])) return;
        if (this.bytes < earlier.bytes) continue;
        if (this.digest() !== earlier.digest) return;
        this.continued = true;
        chunk = chunk.subarray(known.length);
      }
      this.add(chunk);
      if (chunk.length > 0) yield chunk;
    }
  }

  private digest(): string {
    return this.hash.copy().digest('base64');
  }

  /** Hashes a chunk, and notes the digest so far each time that the size has doubled. */
  private add(chunk: Buffer): void {
    while (chunk.length > 0) {
      const stop = FIRST_BYTES * 2 ** this.starts.length;
      const piece = chunk.subarray(0, stop - this.bytes);
      this.hash.update(piece);
      this.bytes += piece.length;
      if (this.bytes === stop) this.starts.push(this.digest());
      chunk = chunk.subarray(piece.length);
    }
  }
}
