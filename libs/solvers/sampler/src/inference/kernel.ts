import { Random } from '#base/random';
import type { Kernel } from '#base/threads';
import type { Layout } from '../compile/layout.js';
import { chunkPosition } from '../compile/schedule.js';
import { ChunkSolver } from '../solve/chunk-solver.js';
import { Conditional, draw } from '../solve/conditional.js';
import { CHAINS } from './agreement.js';
import { createPlainSweep, type PlainPart, type Sweep } from './plain-sweep.js';

export interface Inference {
  readonly layout: Layout;
  readonly seed: number;
  /** By slot. This and the next three cover only the positions before `layout.plainFrom`. */
  readonly potentials: Float64Array;
  /** By chain, then position. */
  readonly states: readonly Int32Array[];
  /**
   * The running mean of each sampled value's conditional probability. A position's means begin at
   * `CHAINS × meanStart[p]`, ordered by value and then by chain.
   */
  readonly means: Float32Array;
  readonly meanStart: Int32Array;
  readonly plain?: PlainPart;
  /** As in `Marginals`. The answers for exact components are written straight here. */
  readonly offsets: Uint32Array;
  readonly probabilities: Float64Array;
}

/** A job's number is the sweep's, which is negative during burn-in. Exact chunks ignore it. */
export function createKernel(inference: Inference): Kernel {
  const { layout, seed, potentials, means, meanStart, plain, offsets } = inference;
  const { variable, exact, values, firstValue, slotStart } = layout;
  const solver = new ChunkSolver(layout);
  const chains = inference.states.map((state) => new Conditional(layout, state));
  const samplePlain = plain && createPlainSweep(layout, plain);

  function solve(chunk: number, start: number, end: number): void {
    const origin = slotStart[start];
    solver.means.fill(0, 0, slotStart[end] - origin);
    solver.potentials.set(potentials.subarray(origin, slotStart[end]));
    solver.solve(chunk);
    for (let p = start; p < end; p++) {
      for (let a = 0; a < values[p] - firstValue[p]; a++) {
        // Rounding can carry a sum of probabilities just past 1.
        const probability = Math.min(1, solver.means[slotStart[p] - origin + a]);
        inference.probabilities[offsets[variable[p]] + a] = probability;
      }
    }
  }

  const sample: Sweep = (start, end, random, share) => {
    for (let p = start; p < end; p++) {
      for (let chain = 0; chain < CHAINS; chain++) {
        const { probabilities, state } = chains[chain];
        chains[chain].compute(p, 0, potentials);
        for (let x = firstValue[p], at = CHAINS * meanStart[p]; x < values[p]; x++, at += CHAINS) {
          means[at + chain] += share * (probabilities[x] - means[at + chain]);
        }
        state[p] = draw(probabilities, values[p], random.next());
      }
    }
  };

  return (chunk, sweep) => {
    const start = chunkPosition(layout, chunk);
    const end = chunkPosition(layout, chunk + 1);
    if (exact[start]) return solve(chunk, start, end);
    const random = new Random(seed, sweep, chunk + 1);
    const share = sweep < 0 ? 0 : 1 / (sweep + 1);
    (samplePlain && start >= layout.plainFrom ? samplePlain : sample)(start, end, random, share);
  };
}
