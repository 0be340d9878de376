import type { Random } from '#base/random';
import type { Layout } from '../compile/layout.js';
import { arrayIn, loadSimd, type WasmMemory } from '../simd.js';
import { CHAINS } from './agreement.js';

/** The positions from `plainFrom` on, as `assembly/plain-sweep.ts` reads them. */
export interface PlainPart {
  readonly memory: WasmMemory;
  /** By slot, counted from the first plain slot. */
  readonly potentials: Float32Array;
  /** By position, counted from `plainFrom`. Each byte has a bit for each chain. */
  readonly states: Uint8Array;
  /** By position, then chain. */
  readonly means: Float32Array;
}

export function createPlainPart(layout: Layout, random: Random): PlainPart | undefined {
  const { memory, plainFrom, slotStart, values } = layout;
  if (!memory) return undefined;
  const states = arrayIn(memory, Uint8Array, values.length - plainFrom);
  for (let i = 0, bits = 0; i < states.length; i++, bits >>= CHAINS) {
    if (i % 4 === 0) bits = random.below(1 << (4 * CHAINS));
    states[i] = bits & ((1 << CHAINS) - 1);
  }
  return {
    memory,
    states,
    potentials: arrayIn(memory, Float32Array, slotStart[values.length] - slotStart[plainFrom]),
    means: arrayIn(memory, Float32Array, CHAINS * states.length),
  };
}

/** Samples positions `start` to `end - 1`, and updates mean += share × (probability − mean). */
export type Sweep = (start: number, end: number, random: Random, share: number) => void;

/** The variables in one SIMD call: few enough that their logits stay in the L1 cache. */
const BLOCK = 1024;

export function createPlainSweep(layout: Layout, part: PlainPart): Sweep {
  const { plainFrom, slotStart, links } = layout;
  const { sumLogits, toOdds, draw } = loadSimd<'sumLogits' | 'toOdds' | 'draw'>(
    'plain-sweep',
    part.memory,
  );
  const scratch = arrayIn(part.memory, Float32Array, CHAINS * BLOCK).byteOffset;
  // The addresses that position 0 would have, so that a position can be used as an offset.
  const states = part.states.byteOffset - plainFrom;
  const potentials = part.potentials.byteOffset - 4 * slotStart[plainFrom];
  const means = part.means.byteOffset - 4 * CHAINS * plainFrom;
  return (start, end, random, share) => {
    const seed = (): number => random.below(2 ** 32);
    for (let p = start; p < end; p += BLOCK) {
      const count = Math.min(BLOCK, end - p);
      const linkStart = links.start.byteOffset + 4 * p;
      sumLogits(
        scratch,
        count,
        linkStart,
        links.items.byteOffset,
        potentials + 4 * slotStart[p],
        states,
      );
      toOdds(scratch, count);
      draw(scratch, count, states + p, means + 4 * CHAINS * p, share, seed(), seed(), seed());
    }
  };
}
