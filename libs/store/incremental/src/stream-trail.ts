import { createHash } from 'node:crypto';

const FIRST_BYTES = 64 * 1024;

/** What a stream was: its size and digest, and the digests of its first 64 kB, 128 kB, 256 kB… */
export interface Trail {
  readonly bytes: number;
  readonly digest: string;
  readonly starts: readonly string[];
}

/** Takes down a stream's trail, and passes on only what follows an earlier stream. */
export class TrailFollower {
  /** Whether the stream began with all of the earlier one. If not, nothing was passed on. */
  continued = false;
  private bytes = 0;
  private readonly starts: string[] = [];
  private readonly hash = createHash('sha256');

  constructor(private readonly earlier?: Trail) {}

  get trail(): Trail {
    return { bytes: this.bytes, digest: this.digest(), starts: this.starts };
  }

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
