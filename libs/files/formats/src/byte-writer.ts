/** Below this, a loop is quicker than a call into native code. */
const SHORT_COPY = 96;

/** A growing buffer. Hot loops `reserve` room, write into it and set `length` themselves. */
export class ByteWriter {
  bytes = Buffer.allocUnsafeSlow(256);
  length = 0;

  reserve(count: number): Buffer {
    if (this.length + count > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(this.length + count, this.bytes.length * 2));
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    return this.bytes;
  }

  byte(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  copy(source: Buffer, start: number, end: number): void {
    const target = this.reserve(end - start);
    let length = this.length;
    if (end - start > SHORT_COPY) length += source.copy(target, length, start, end);
    else for (let at = start; at < end; at++) target[length++] = source[at];
    this.length = length;
  }

  ascii(text: string): void {
    const target = this.reserve(text.length);
    for (let i = 0; i < text.length; i++) target[this.length++] = text.charCodeAt(i);
  }

  text(text: string): void {
    this.length += this.reserve(text.length * 3).write(text, this.length);
  }

  clear(): this {
    this.length = 0;
    return this;
  }

  toString(): string {
    return this.bytes.toString('utf8', 0, this.length);
  }

  /** Hands over a copy of what was written, and starts again. */
  take(): Buffer {
    const written = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return written;
  }
}
