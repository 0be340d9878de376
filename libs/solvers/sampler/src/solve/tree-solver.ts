// Lays out chains and trees of categorical variables for `assembly/sum-product.ts`, and runs it.
import { mostChunkSlots, type Layout } from '../compile/layout.js';
import { arrayIn, createMemory, loadSimd, MEMORY_BYTES } from '../simd.js';
import { SOFT, UNLABELLED } from './labels.js';

/** A coupling whose potentials differ by more could underflow, so it is left to `ExactSolver`. */
const WIDEST_COUPLING = 200;

/** The fields of that file's `Node`, as Int32 indexes. `NODE` is its size. */
const [SIZE, PARENT_SIZE, LABEL, BIAS, COUPLING, BELIEF, PARENT_BELIEF, MESSAGE, NODE] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];

export class TreeSolver {
  /** By slot of a chunk. */
  readonly potentials: Float64Array;
  readonly means: Float64Array;
  private readonly couplings: Float64Array;
  /** A cache, at each coupling's first slot: its largest potential, and the `round` that set it. */
  private readonly tops: Float64Array;
  private readonly setIn: Float64Array;
  private round = 1;
  private readonly nodes: Int32Array;
  /** The address of the beliefs and messages. */
  private readonly scratch: number;
  private readonly sumProduct: (...values: number[]) => number;
  /** The loaded tree's number of nodes, and the sum of its couplings' largest potentials. */
  private count = 0;
  private sumOfTops = 0;

  /** Returns undefined if no component could use this solver, or its arrays would not fit. */
  static create(layout: Layout): TreeSolver | undefined {
    const { unitStart, exact, firstValue, values, links } = layout;
    let [longest, numbers] = [0, 0];
    for (let unit = 0; unit + 1 < unitStart.length && unitStart[unit] < layout.plainFrom; unit++) {
      if (!exact[unitStart[unit]] || firstValue[unitStart[unit]]) continue;
      let sum = 0;
      for (let p = unitStart[unit]; p < unitStart[unit + 1]; p++) {
        sum += values[p] + (p + 1 < unitStart[unit + 1] ? values[links.items[links.start[p]]] : 0);
      }
      longest = Math.max(longest, unitStart[unit + 1] - unitStart[unit]);
      numbers = Math.max(numbers, sum);
    }
    const slots = mostChunkSlots(layout);
    const fits = 4 * NODE * longest + 8 * (numbers + 3 * slots) < MEMORY_BYTES;
    return longest > 0 && fits ? new TreeSolver(layout, slots, longest, numbers) : undefined;
  }

  private constructor(
    private readonly layout: Layout,
    slots: number,
    longest: number,
    numbers: number,
  ) {
    const memory = createMemory();
    const all = arrayIn(memory, Float64Array, 3 * slots + numbers);
    this.potentials = all.subarray(0, slots);
    this.means = all.subarray(slots, 2 * slots);
    this.couplings = all.subarray(2 * slots, 3 * slots);
    this.scratch = all.subarray(3 * slots).byteOffset;
    this.nodes = arrayIn(memory, Int32Array, NODE * longest);
    this.tops = new Float64Array(slots);
    this.setIn = new Float64Array(slots);
    this.sumProduct = loadSimd<'solve'>('sum-product', memory).solve;
  }

  /** Invalidates the cached couplings. Call it whenever the potentials change. */
  forget(): void {
    this.round++;
  }

  /**
   * Loads positions `start` to `end - 1`. False if they are not such a tree, or have a soft label.
   */
  load(start: number, end: number, origin: number, labels?: Int32Array): boolean {
    const { values, firstValue, slotStart, links, linkSlot, general } = this.layout;
    const { nodes } = this;
    if (firstValue[start] || general.start[start] < general.start[end]) return false;
    if (links.start[end] - links.start[start] !== end - start - 1) return false;
    let tops = 0;
    // Start at the root, so that a parent has its addresses before its children need them.
    for (let p = end - 1, free = this.scratch | 0; p >= start; p--) {
      const label = labels ? labels[p] : UNLABELLED;
      if (firstValue[p] || label === SOFT) return false;
      const at = NODE * (p - start);
      nodes[at + SIZE] = 8 * values[p];
      nodes[at + PARENT_SIZE] = 0;
      nodes[at + LABEL] = 8 * label;
      nodes[at + BIAS] = 8 * (slotStart[p] - origin);
      nodes[at + BELIEF] = free;
      nodes[at + MESSAGE] = free += 8 * values[p];
      if (p === end - 1) continue;
      const parent = links.items[links.start[p]];
      const slot = linkSlot[links.start[p]] - origin;
      if (slot < 0) return false;
      nodes[at + PARENT_SIZE] = 8 * values[parent];
      nodes[at + COUPLING] = 8 * slot;
      nodes[at + PARENT_BELIEF] = nodes[NODE * (parent - start) + BELIEF];
      free += 8 * values[parent];
      if (this.setIn[slot] !== this.round) this.exponentiate(slot, values[p] * values[parent]);
      tops += this.tops[slot];
    }
    this.count = end - start;
    this.sumOfTops = tops;
    return !Number.isNaN(tops);
  }

  /**
   * Like `ExactSolver.solve`, for the loaded tree. On underflow it returns NaN and changes nothing.
   */
  solve(clamped: boolean): number {
    const logZ = this.sumProduct(
      this.nodes.byteOffset,
      this.count,
      this.potentials.byteOffset,
      this.couplings.byteOffset,
      this.means.byteOffset,
      +clamped,
    );
    return logZ + this.sumOfTops;
  }

  private exponentiate(slot: number, size: number): void {
    const { potentials, couplings } = this;
    let top = -Infinity;
    let bottom = Infinity;
    for (let s = slot; s < slot + size; s++) {
      top = Math.max(top, potentials[s]);
      bottom = Math.min(bottom, potentials[s]);
    }
    for (let s = slot; s < slot + size; s++) couplings[s] = Math.exp(potentials[s] - top);
    this.tops[slot] = top - bottom <= WIDEST_COUPLING ? top : NaN;
    this.setIn[slot] = this.round;
  }
}
