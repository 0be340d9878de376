import { mostChunkSlots, type Layout } from '../compile/layout.js';
import { chunkPosition } from '../compile/schedule.js';
import { BooleanSolver } from './boolean-solver.js';
import { ExactSolver } from './exact-solver.js';
import { TreeSolver } from './tree-solver.js';

const { isNaN } = Number;

/** Solves a chunk of exact components, each with the fastest solver that can handle it. */
export class ChunkSolver {
  /** Both begin at the chunk's first slot. The caller fills the potentials and clears the means. */
  readonly potentials: Float64Array;
  readonly means: Float64Array;
  private readonly booleans: BooleanSolver;
  private readonly trees?: TreeSolver;
  private readonly any: ExactSolver;

  constructor(private readonly layout: Layout) {
    this.booleans = new BooleanSolver(layout);
    this.trees = TreeSolver.create(layout);
    this.any = new ExactSolver(layout);
    this.potentials = this.trees?.potentials ?? new Float64Array(mostChunkSlots(layout));
    this.means = this.trees?.means ?? new Float64Array(this.potentials.length);
  }

  /**
   * Adds each slot's mean to `means`. With `labels` (by position), also subtracts its mean given
   * the labels, and returns −log P(labels).
   */
  solve(chunk: number, labels?: Int32Array): number {
    const { chunkStart, unitStart, slotStart } = this.layout;
    const { potentials, means, trees, any } = this;
    const origin = slotStart[chunkPosition(this.layout, chunk)];
    trees?.forget();
    let total = 0;
    for (let unit = chunkStart[chunk]; unit < chunkStart[chunk + 1]; unit++) {
      const start = unitStart[unit];
      const end = unitStart[unit + 1];
      const loss = this.booleans.solve(start, end, origin, potentials, means, labels);
      if (!isNaN(loss)) {
        total += loss;
        continue;
      }
      const tree = trees?.load(start, end, origin, labels) ? trees : undefined;
      let free = tree ? tree.solve(false) : NaN;
      if (isNaN(free)) free = any.solve(start, end, origin, potentials, means, 1);
      if (!labels) continue;
      let clamped = tree ? tree.solve(true) : NaN;
      if (isNaN(clamped)) clamped = any.solve(start, end, origin, potentials, means, -1, labels);
      total += free - clamped;
    }
    return total;
  }
}
