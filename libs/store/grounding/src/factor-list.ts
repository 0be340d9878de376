import type { Connection } from '#base/database';
import { GrowingArray } from '#base/threads';
import { binaryRows, fieldAt, rowBytes } from './binary-rows.js';
import { ABSENT, type Positions } from './positions.js';

// The sampler needs factors in a fixed order, with variables and weights as small numbers. Doing
// that here, in typed arrays, is quicker than doing it with joins and ORDER BY.

/**
 * One column of a factor: SQL for a small whole number, or for a hash that `positions` maps to one.
 */
export interface Key {
  readonly sql: string;
  readonly positions?: Positions;
}

/**
 * One rule's factors. Factor f has `width` keys from `keys[width × f]`, and the value `values[f]`.
 */
export class FactorList {
  // Not shared: the garbage collector does not count shared arrays, and would free them late.
  private readonly keyList = new GrowingArray<Int32Array>(
    Int32Array,
    (size) => new Int32Array(size),
  );
  private readonly valueList = new GrowingArray<Float64Array>(
    Float64Array,
    (size) => new Float64Array(size),
  );

  private constructor(readonly width: number) {}

  get keys(): Int32Array {
    return this.keyList.items;
  }

  get values(): Float64Array {
    return this.valueList.items;
  }

  private get count(): number {
    return this.valueList.length;
  }

  /**
   * `rows` is SQL for rows with a `feature_value`. A row is left out if a hash of it has no
   * position.
   */
  static async read(db: Connection, keys: readonly Key[], rows: string): Promise<FactorList> {
    const list = new FactorList(keys.length);
    const columns = keys.map(({ sql }) => `${sql}::bigint`).join(', ');
    const query = `SELECT ${columns}, feature_value FROM ${rows}`;
    const positions = keys.map((key) => key.positions);
    for await (const block of binaryRows(db, query, keys.length + 1)) list.add(block, positions);
    return list;
  }

  /**
   * The factors' indexes, sorted by their keys and then by value. Sums of floats depend on their
   * order, so a run repeats only if this order does not depend on how the rows were stored. It is a
   * radix sort, from the last key to the first.
   */
  order(): Uint32Array {
    let order: Uint32Array = new Uint32Array(this.count);
    for (let at = 0; at < order.length; at++) order[at] = at;
    for (let key = this.width - 1; key >= 0; key--) order = this.sortedBy(key, order);
    this.sortTies(order);
    return order;
  }

  private add(block: DataView, positions: readonly (Positions | undefined)[]): void {
    const { width } = this;
    const size = rowBytes(width + 1);
    const rows = block.byteLength / size;
    let count = this.valueList.extend(rows);
    this.keyList.extend(width * rows);
    const { keys, values } = this;
    for (let row = 0; row < block.byteLength; row += size) {
      let key = 0;
      for (let at = row + fieldAt(0); key < width; key++, at += rowBytes(1) - rowBytes(0)) {
        const low = block.getInt32(at + 4);
        const number = positions[key]?.find(block.getInt32(at), low) ?? low;
        if (number === ABSENT) break;
        keys[width * count + key] = number;
      }
      if (key === width) values[count++] = block.getFloat64(row + fieldAt(width));
    }
    // Give back the room of the rows that were left out.
    this.valueList.length = count;
    this.keyList.length = width * count;
  }

  /** A counting sort, which keeps equals in their order. */
  private sortedBy(key: number, order: Uint32Array): Uint32Array {
    const { keys, width, count } = this;
    let most = 0;
    for (let at = key; at < width * count; at += width) if (keys[at] > most) most = keys[at];
    const next = new Uint32Array(most + 2);
    for (let at = key; at < width * count; at += width) next[keys[at] + 1]++;
    for (let at = 1; at < next.length; at++) next[at] += next[at - 1];
    const sorted = new Uint32Array(count);
    for (let at = 0; at < count; at++) sorted[next[keys[width * order[at] + key]]++] = order[at];
    return sorted;
  }

  /** Sorts by value each run of factors whose keys are all equal. */
  private sortTies(order: Uint32Array): void {
    const { keys, values, width, count } = this;
    for (let start = 0, end = 1; end <= count; end++) {
      let key = width - 1;
      while (
        end < count &&
        key >= 0 &&
        keys[width * order[end] + key] === keys[width * order[start] + key]
      )
        key--;
      if (key < 0) continue;
      if (end - start > 1) order.subarray(start, end).sort((a, b) => values[a] - values[b]);
      start = end;
    }
  }
}
