import { select, type Connection } from '#base/database';
import { binaryRows, fieldAt, rowBytes, smallNumberAt } from './binary-rows.js';

export const ABSENT = -1;

/**
 * A hash table from 64-bit hashes, such as variables' ids, to their positions in the sampler's
 * arrays. It uses open addressing. A slot is three 32-bit numbers: the two halves of a hash, and
 * its position plus 1, or 0 if the slot is free.
 */
export class Positions {
  private readonly slots: Int32Array;
  private readonly mask: number;

  private constructor(count: number) {
    const size = 2 ** Math.ceil(Math.log2(1.5 * count + 2));
    this.slots = new Int32Array(3 * size);
    this.mask = size - 1;
  }

  /**
   * `rows` is SQL for rows that have a `position`, and `hash` for the bigint that finds each. They
   * are counted first, unless the caller knows their `count`.
   */
  static async read(
    db: Connection,
    rows: string,
    hash: string,
    count?: number,
  ): Promise<Positions> {
    count ??= Number(
      (await select<{ count: string }>(db, `SELECT count(*) FROM ${rows}`))[0].count,
    );
    const positions = new Positions(count);
    const { slots } = positions;
    for await (const block of binaryRows(db, `SELECT ${hash}, position::bigint FROM ${rows}`, 2)) {
      for (let row = 0; row < block.byteLength; row += rowBytes(2)) {
        const high = block.getInt32(row + fieldAt(0));
        const low = block.getInt32(row + fieldAt(0) + 4);
        const slot = positions.slotOf(high, low);
        slots[slot] = high;
        slots[slot + 1] = low;
        slots[slot + 2] = smallNumberAt(block, row, 1) + 1;
      }
    }
    return positions;
  }

  /** The position for the hash with these halves, or `ABSENT`. */
  find(high: number, low: number): number {
    return this.slots[this.slotOf(high, low) + 2] - 1;
  }

  private slotOf(high: number, low: number): number {
    const { slots, mask } = this;
    for (let at = low & mask; ; at = (at + 1) & mask) {
      const slot = 3 * at;
      if (slots[slot + 2] === 0 || (slots[slot + 1] === low && slots[slot] === high)) return slot;
    }
  }
}
