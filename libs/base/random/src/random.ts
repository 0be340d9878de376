const { imul, floor } = Math;

/**
 * MurmurHash3's finaliser: a bijection on 32 bits in which each input bit affects every output bit.
 */
function scramble(bits: number): number {
  bits = imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/**
 * A seeded generator (the sfc32 algorithm): the same numbers on every machine. Not for secrets.
 *
 * `stream` and `substream` (32-bit integers) pick one of a seed's independent sequences. Name them
 * after the work, such as a sweep and a chunk, and it won't matter which thread does that work.
 */
export class Random {
  private a = 0;
  private b = 0;
  private c = 0;
  private counter = 0;

  constructor(seed: number, stream = 0, substream = 0) {
    if (!Number.isSafeInteger(seed)) throw new RangeError(`A seed is an integer, not ${seed}.`);
    this.a = scramble(seed | 0);
    this.b = scramble(stream ^ 0x9e3779b9);
    this.c = scramble(substream ^ 0x7f4a7c15);
    this.counter = floor(seed / 2 ** 32) | 0;
    // Neighbouring seeds begin in similar states, so the first outputs are discarded.
    for (let i = 0; i < 15; i++) this.next();
  }

  /** Uniform in [0, 1), in steps of 2⁻³². */
  next(): number {
    const { a, b, c } = this;
    const bits = (a + b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = b ^ (b >>> 9);
    this.b = (c + (c << 3)) | 0;
    this.c = (((c << 21) | (c >>> 11)) + bits) | 0;
    return (bits >>> 0) / 2 ** 32;
  }

  /** An integer from 0 to `bound - 1`. */
  below(bound: number): number {
    return floor(this.next() * bound);
  }

  /** Puts the items in a random order, in place. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      const item = items[last];
      items[last] = items[other];
      items[other] = item;
    }
    return items;
  }
}
