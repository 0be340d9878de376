// Solves a small Boolean component by enumerating its worlds. Bit i of a world is the value at
// position `end - 1 - i`. So a variable's links all go to lower bits, and the list of worlds
// doubles with each variable. A slot's mean is the total probability of the worlds that have its
// bits set.
import type { Layout } from '../compile/layout.js';
import { SOFT } from './labels.js';

const { abs, exp, log } = Math;

const MOST_VARIABLES = 6;
/** If the potentials' absolute values sum to less, no product of their exponentials overflows. */
const SAFE_EXPONENT = 300;

export class BooleanSolver {
  private readonly mass = new Float64Array(2 ** MOST_VARIABLES);

  constructor(private readonly layout: Layout) {}

  /**
   * Adds each slot's mean to `means`. With `labels`, also subtracts its mean given the labels, and
   * returns −log P(labels). If it cannot solve the component, it returns NaN and changes nothing.
   */
  solve(
    start: number,
    end: number,
    origin: number,
    potentials: Float64Array,
    means: Float64Array,
    labels?: Int32Array,
  ): number {
    const { firstValue, general } = this.layout;
    if (end - start > MOST_VARIABLES || general.start[start] < general.start[end]) return NaN;
    let labelled = 0;
    let wanted = 0;
    for (let p = start; p < end; p++) {
      const label = labels ? labels[p] : -1;
      if (!firstValue[p] || label === SOFT) return NaN;
      labelled = (labelled << 1) | +(label >= 0);
      wanted = (wanted << 1) | +(label === 1);
    }
    if (!this.weigh(start, end, origin, potentials)) return NaN;

    const { mass } = this;
    const worlds = 1 << (end - start);
    let all = 0;
    let agreeing = 0;
    for (let world = 0; world < worlds; world++) {
      all += mass[world];
      agreeing += mass[world] * +((world & labelled) === wanted);
    }
    const free = 1 / all;
    const clamped = labels ? 1 / agreeing : 0;
    for (let world = 0; world < worlds; world++) {
      mass[world] *= free - clamped * +((world & labelled) === wanted);
    }
    this.gather(start, end, origin, means);
    return labels ? log(all / agreeing) : 0;
  }

  private weigh(start: number, end: number, origin: number, potentials: Float64Array): boolean {
    const { slotStart, links, linkSlot } = this.layout;
    const { mass } = this;
    let sum = 0;
    mass[0] = 1;
    for (let p = end - 1, size = 1; p >= start; p--, size *= 2) {
      const bias = potentials[slotStart[p] - origin];
      const odds = exp(bias);
      sum += abs(bias);
      for (let world = 0; world < size; world++) mass[size + world] = mass[world] * odds;
      for (let link = links.start[p]; link < links.start[p + 1]; link++) {
        if (linkSlot[link] < 0) continue;
        const bit = 1 << (end - 1 - links.items[link]);
        const coupling = potentials[linkSlot[link] - origin];
        const factor = exp(coupling);
        sum += abs(coupling);
        for (let world = bit; world < size; world = (world + 1) | bit) mass[size + world] *= factor;
      }
    }
    return sum <= SAFE_EXPONENT;
  }

  /** Sums out one variable at a time, halving the list, and adds that variable's slots' means. */
  private gather(start: number, end: number, origin: number, means: Float64Array): void {
    const { slotStart, links, linkSlot } = this.layout;
    const { mass } = this;
    for (let p = start, size = 1 << (end - start - 1); p < end; p++, size >>= 1) {
      let mean = 0;
      for (let world = 0; world < size; world++) {
        mean += mass[size + world];
        mass[world] += mass[size + world];
      }
      means[slotStart[p] - origin] += mean;
      for (let link = links.start[p]; link < links.start[p + 1]; link++) {
        if (linkSlot[link] < 0) continue;
        const bit = 1 << (end - 1 - links.items[link]);
        let both = 0;
        for (let world = bit; world < size; world = (world + 1) | bit) both += mass[size + world];
        means[linkSlot[link] - origin] += both;
      }
    }
  }
}
