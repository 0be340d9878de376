import { mkdir } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { describeError, UserError } from '#base/diagnostics';

const BLOCK = 1 << 16;
const ZERO = 0x30;

/** Formats numbers straight into bytes, which is several times as fast as going through strings. */
export class NumberText {
  length = 0;
  private bytes = Buffer.allocUnsafe(2 * BLOCK);

  /** Writes an integer from 0 to 2⁵³, and then the character `after`. */
  whole(number: number, after: string): this {
    if (number >= 2 ** 31) return this.text(`${number}${after}`);
    let width = 1;
    for (let limit = 10; number >= limit; limit *= 10) width++;
    return this.digits(number, width).text(after);
  }

  /** Writes a probability to six significant digits, and then the character `after`. */
  probability(number: number, after: string): this {
    if (!(number >= 1e-3 && number < 0.999999)) {
      return this.text(`${Number(number.toPrecision(6))}${after}`);
    }
    const width = number >= 0.1 ? 6 : number >= 0.01 ? 7 : 8;
    const scale = width === 6 ? 1e6 : width === 7 ? 1e7 : 1e8;
    this.text('0.').digits(Math.round(number * scale), width);
    while (this.bytes[this.length - 1] === ZERO) this.length--;
    return this.text(after);
  }

  text(ascii: string): this {
    const bytes = this.reserve(ascii.length);
    for (let i = 0; i < ascii.length; i++) bytes[this.length++] = ascii.charCodeAt(i);
    return this;
  }

  take(): Buffer {
    const taken = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return taken;
  }

  private digits(number: number, width: number): this {
    const bytes = this.reserve(width);
    for (let at = this.length + width - 1, rest = number | 0; at >= this.length; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.length += width;
    return this;
  }

  private reserve(count: number): Buffer {
    if (this.length + count > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], 2 * (this.length + count));
    }
    return this.bytes;
  }
}

/** Writes what `write` gives for each of `count` items. */
export async function writeLines(
  path: string,
  count: number,
  write: (item: number, out: NumberText) => void,
): Promise<void> {
  const { writeSink } = await import('#files/formats');
  const out = new NumberText();
  function fillBlock(item: number): number {
    while (item < count && out.length < BLOCK) write(item++, out);
    return item;
  }
  function* blocks(): Generator<Buffer> {
    for (let item = 0; item < count;) {
      item = fillBlock(item);
      yield out.take();
    }
  }
  await writeSink(path, Readable.from(blocks()));
}

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((cause: unknown) => {
    throw new UserError(`cannot make the folder ${path}: ${describeError(cause)}`, { cause });
  });
}
