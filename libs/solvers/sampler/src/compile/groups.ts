import { sharedArray } from '#base/threads';

/** Lists of integers. List k is `items` from `start[k]` up to `start[k + 1]`. */
export interface Groups {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/**
 * A prefix sum in place. Given list k's length at k + 1, it leaves list k's start at k. Returns the
 * total.
 */
export function accumulate(start: Int32Array): number {
  let total = 0;
  for (let i = 0; i < start.length; i++) start[i] = total += start[i];
  if (total >= 2 ** 31) throw new RangeError('The factor graph is too large for one process.');
  return total;
}

/** A stable counting sort. `list` is called twice, and must add the same items both times. */
export function group(
  keys: number,
  list: (add: (key: number, item: number) => void) => void,
): Groups {
  const start = sharedArray(Int32Array, keys + 1);
  let count = 0;
  list((key) => {
    start[key + 1]++;
    count++;
  });
  const items = sharedArray(Int32Array, count > 0 ? accumulate(start) : 0);
  if (count === 0) return { start, items };
  const next = start.slice();
  list((key, item) => (items[next[key]++] = item));
  return { start, items };
}

/** For each key, the indexes at which `keyOf` has it, in order. Negative keys are left out. */
export function groupByKey(keyOf: Int32Array, keys: number): Groups {
  const start = new Int32Array(keys + 2);
  for (let i = 0; i < keyOf.length; i++) if (keyOf[i] >= 0) start[keyOf[i] + 2]++;
  const items = new Int32Array(accumulate(start));
  for (let i = 0; i < keyOf.length; i++) if (keyOf[i] >= 0) items[start[keyOf[i] + 1]++] = i;
  return { start: start.subarray(0, -1), items };
}

export function sortRange(items: Int32Array, first: number, end: number): void {
  if (end - first > 16) return void items.subarray(first, end).sort();
  for (let i = first + 1; i < end; i++) {
    const item = items[i];
    let at = i;
    for (; at > first && items[at - 1] > item; at--) items[at] = items[at - 1];
    items[at] = item;
  }
}

/** Where `item` is in the sorted list `key`, or -1. */
export function search({ start, items }: Groups, key: number, item: number): number {
  let low = start[key];
  let high = start[key + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle] === item) return middle;
    if (items[middle] < item) low = middle + 1;
    else high = middle;
  }
  return -1;
}
