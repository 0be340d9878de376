import { withRoom } from '../solving/network.js';

const { imul } = Math;

/** Numbers distinct tuples of integers from 0, in an open-addressed hash table. */
export class TupleTable {
  size = 0;
  /** Row r is `values` from `starts[r]` up to `starts[r + 1]`. Both are replaced as they grow. */
  starts = new Int32Array(8);
  values = new Int32Array(16);
  /** The hash table, with linear probing. A slot holds a row's number plus one, or 0 if empty. */
  private slots = new Int32Array(16);

  private slotOf(tuple: ArrayLike<number>, from: number, length: number): number {
    const { slots, starts, values } = this;
    let hash = length;
    for (let at = 0; at < length; at++) {
      hash = imul(hash ^ tuple[from + at], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const row = slots[slot] - 1;
      if (row < 0) return slot;
      const start = starts[row];
      if (starts[row + 1] - start !== length) continue;
      let at = 0;
      while (at < length && values[start + at] === tuple[from + at]) at++;
      if (at === length) return slot;
    }
  }

  /** The tuple's row, or -1. */
  find(tuple: ArrayLike<number>): number {
    return this.slots[this.slotOf(tuple, 0, tuple.length)] - 1;
  }

  /** Returns the tuple's row, adding it if need be. A new tuple's row is the old `size`. */
  add(tuple: ArrayLike<number>, length = tuple.length): number {
    const slot = this.slotOf(tuple, 0, length);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    const row = this.size++;
    const start = this.starts[row];
    this.starts = withRoom(this.starts, row + 2);
    this.values = withRoom(this.values, start + length);
    for (let at = 0; at < length; at++) this.values[start + at] = tuple[at];
    this.starts[row + 1] = start + length;
    this.slots[slot] = row + 1;
    if (2 * this.size > this.slots.length) this.rehash();
    return row;
  }

  private rehash(): void {
    const { starts, values } = this;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let row = 0; row < this.size; row++) {
      this.slots[this.slotOf(values, starts[row], starts[row + 1] - starts[row])] = row + 1;
    }
  }

  at(row: number): Int32Array {
    return this.values.subarray(this.starts[row], this.starts[row + 1]);
  }
}
