import { sharedArray, type ArrayType, type NumberArray } from './shared-array.js';

/** A typed array that doubles when it is full. Threads can share it, unless `allocate` is given. */
export class GrowingArray<Numbers extends NumberArray> {
  length = 0;
  /** Longer than `length`, and replaced as it grows. */
  items: Numbers;

  constructor(
    type: ArrayType<Numbers>,
    private readonly allocate = (length: number): Numbers => sharedArray(type, length),
  ) {
    this.items = allocate(64);
  }

  /** Makes room for `count` more items and returns the index of the first. */
  extend(count: number): number {
    const first = this.length;
    if (first + count > this.items.length) {
      const items = this.allocate(Math.max(first + count, 2 * first));
      items.set(this.items);
      this.items = items;
    }
    this.length += count;
    return first;
  }

  push(item: number): void {
    const index = this.extend(1);
    this.items[index] = item;
  }

  view(): Numbers {
    return this.items.subarray(0, this.length) as Numbers;
  }
}
