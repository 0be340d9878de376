import { Random } from '#random';
import type { Kernel } from '#threads';
import { longestRun, type Layout } from '../compile/layout.js';
import { Conditional, draw } from '../solve/conditional.js';
import { ExactSolver } from '../solve/exact-solver.js';

const { exp } = Math;

export interface Inference {
  readonly layout: Layout;
  readonly seed: number;
  /** By slot. */
  readonly potentials: Float64Array;
  readonly state: Int32Array;
  /** By position, from `sumStart`: exact marginals, or conditionals summed over the sweeps. */
  readonly sums: Float64Array;
  readonly sumStart: Int32Array;
  /** By chunk: whether it has only Booleans, coupled only to Booleans, and no general factor. */
  readonly plain: Uint8Array;
}

/** A job is a sweep's number, which is negative during burn-in. Exact chunks ignore it. */
export function createKernel(inference: Inference): Kernel {
  const { layout, seed, potentials, state, sums, sumStart, plain } = inference;
  const { chunkStart, unitStart, exact, values, firstValue, slotStart } = layout;
  const { start: linkStart, items: links } = layout.links;
  const solver = new ExactSolver(layout);
  const conditional = new Conditional(layout, state);
  const means = new Float64Array(longestRun(unitStart, (p) => slotStart[p]));

  function solve(start: number, end: number): void {
    const origin = slotStart[start];
    means.fill(0, 0, slotStart[end] - origin);
    solver.solve(start, end, origin, potentials.subarray(origin), means, 1);
    for (let p = start; p < end; p++) {
      for (let a = 0; a < values[p] - firstValue[p]; a++) {
        sums[sumStart[p] + a] = means[slotStart[p] - origin + a];
      }
    }
  }

  /** The slots are a bias and then one for each link: logit = bias + Σ coupling × neighbour. */
  function samplePlain(start: number, end: number, random: Random, counted: number): void {
    let slot = slotStart[start];
    let link = linkStart[start];
    for (let p = start, sum = sumStart[start]; p < end; p++) {
      let logit = potentials[slot++];
      for (const last = linkStart[p + 1]; link < last; link++)
        logit += potentials[slot++] * state[links[link]];
      const probability = 1 / (1 + exp(-logit));
      sums[sum++] += counted * probability;
      state[p] = +(random.next() < probability);
    }
  }

  function sample(start: number, end: number, random: Random, counted: number): void {
    const { probabilities } = conditional;
    for (let p = start; p < end; p++) {
      conditional.compute(p, 0, potentials);
      for (let x = firstValue[p]; x < values[p]; x++) {
        sums[sumStart[p] + x - firstValue[p]] += counted * probabilities[x];
      }
      state[p] = draw(probabilities, values[p], random.next());
    }
  }

  return (chunk, sweep) => {
    const start = unitStart[chunkStart[chunk]];
    if (exact[start]) {
      for (let unit = chunkStart[chunk]; unit < chunkStart[chunk + 1]; unit++) {
        solve(unitStart[unit], unitStart[unit + 1]);
      }
    } else {
      const end = unitStart[chunkStart[chunk + 1]];
      const random = new Random(seed, sweep, chunk + 1);
      (plain[chunk] ? samplePlain : sample)(start, end, random, sweep < 0 ? 0 : 1);
    }
  };
}
