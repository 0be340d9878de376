import { GrowingArray } from '#base/threads';

/**
 * Maps categories to the values that files use for them. By default those are 0, 1, 2 and so on.
 */
export class Domains {
  /** By variable: where its domain begins in `values` and `truthiness`, or -1. */
  readonly at: Int32Array;
  /** By variable: 1 if its values differ from its categories' numbers. */
  readonly renumbered: Uint8Array;
  readonly values = new GrowingArray(Float64Array);
  /** Each value's truthiness as it is in the file, before normalising. */
  readonly truthiness = new GrowingArray(Float64Array);

  constructor(readonly categories: Uint32Array) {
    this.at = new Int32Array(categories.length).fill(-1);
    this.renumbered = new Uint8Array(categories.length);
  }

  valueOf(variable: number, category: number): number {
    const at = this.at[variable];
    return at < 0 ? category : this.values.items[at + category];
  }

  /** The category that has this value, or -1. */
  categoryOf(variable: number, value: number): number {
    const at = this.at[variable];
    const count = this.categories[variable] || 2;
    if (at < 0) return value < count ? value : -1;
    const values = this.values.items;
    // Domains are nearly always sorted, so try a binary search before a linear one.
    for (let low = 0, high = count; low < high;) {
      const middle = (low + high) >>> 1;
      if (values[at + middle] === value) return middle;
      if (values[at + middle] < value) low = middle + 1;
      else high = middle;
    }
    return values.subarray(at, at + count).indexOf(value);
  }
}
