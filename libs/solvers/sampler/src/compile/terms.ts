// Turns factors into terms, each of which adds a weight times a coefficient to one slot. With 0
// standing for any value that a factor's atoms do not mention,
//
//   f(a, b) = f(0,0) + [f(a,0) − f(0,0)] + [f(0,b) − f(0,0)] + [f(a,b) − f(a,0) − f(0,b) + f(0,0)]
//
// that is, a constant, two biases and a coupling. Each part that is not zero is a term.
import { FACTOR_FUNCTIONS, functionValue } from '../factor-functions.js';
import { factorValue, namedValues, NO_WEIGHT } from '../factor-graph.js';
import { search } from './groups.js';
import { generalSlot, type Layout } from './layout.js';
import { Scope } from './scope.js';

const BLOCK = 4096;

/**
 * A block of terms. For each i below `count`: θ[slot[i]] += weights[weight[i]] × coefficient[i].
 */
export interface Terms {
  readonly count: number;
  readonly slot: Int32Array;
  readonly weight: Int32Array;
  readonly coefficient: Float64Array;
}

/** By function id: for a factor of one atom, its value if the atom holds minus its value if not. */
const GAIN = new Float64Array(16);
/** The values of factors of two atoms, at 4 × id + 2 × [the first holds] + [the second holds]. */
const PAIR = new Float64Array(4 * GAIN.length);
for (const fn of Object.values(FACTOR_FUNCTIONS)) {
  GAIN[fn] = functionValue(fn, 0, 0, true) - functionValue(fn, 0, 0, false);
  for (let i = 0; i < 4; i++) PAIR[4 * fn + i] = functionValue(fn, 1, 1 - (i >> 1), i % 2 === 1);
}

class FactorFolder implements Terms {
  count = 0;
  readonly slot = new Int32Array(BLOCK);
  readonly weight = new Int32Array(BLOCK);
  readonly coefficient = new Float64Array(BLOCK);
  private readonly scope: Scope;
  private readonly state: Int32Array;
  private readonly named: readonly Int32Array[];
  private readonly bias: readonly Float64Array[];

  constructor(
    private readonly layout: Layout,
    private readonly take: (terms: Terms) => void,
  ) {
    this.scope = new Scope(layout.graph, layout.given);
    const { givenState, values } = layout;
    this.state = new Int32Array(givenState.length);
    this.state.set(givenState.subarray(values.length), values.length);
    const most = layout.mostValues;
    this.named = [new Int32Array(most), new Int32Array(most)];
    this.bias = [new Float64Array(most), new Float64Array(most)];
  }

  flush(): void {
    this.take(this);
    this.count = 0;
  }

  foldFactors(): void {
    const { count } = this.layout.graph.factors;
    for (let factor = 0; factor < count;) {
      factor = this.foldCommon(factor);
      if (this.count > BLOCK - 4) this.flush();
      else if (factor < count) this.foldAny(factor++);
    }
  }

  foldGeneral(): void {
    const { general, values } = this.layout;
    for (let p = 0; general.items.length > 0 && p < values.length; p++) {
      for (let i = general.start[p]; i < general.start[p + 1]; i++) {
        this.addFactor(generalSlot(this.layout, p, i), general.items[i], 1);
      }
    }
  }

  foldTables(skipped?: Uint8Array): void {
    const { graph, position, givenState, values, slotStart } = this.layout;
    const { count, table, first, second } = graph.tableFactors;
    for (let factor = 0; factor < count; factor++) {
      if (skipped?.[table[factor]]) continue;
      const p = position[first[factor]];
      const q = second[factor] < 0 ? -1 : position[second[factor]];
      const width = q < 0 ? 1 : graph.variables.categories[second[factor]];
      const [freeP, freeQ] = [p < values.length, q >= 0 && q < values.length];
      if (freeP && freeQ && p !== q) {
        this.foldTablePair(factor, p, q, width, 1);
        this.foldTablePair(factor, q, p, 1, width);
      } else if (freeP) {
        const entry = q < 0 || p === q ? 0 : givenState[q];
        this.addEntries(slotStart[p], values[p], factor, entry, p === q ? width + 1 : width);
      } else if (freeQ) this.addEntries(slotStart[q], width, factor, givenState[p] * width, 1);
    }
  }

  private add(slot: number, weight: number, coefficient: number): void {
    const at = this.count++;
    this.slot[at] = slot;
    this.weight[at] = weight;
    this.coefficient[at] = coefficient;
    if (this.count === BLOCK) this.flush();
  }

  private addFactor(slot: number, factor: number, times: number): void {
    const { weight, featureValue } = this.layout.graph.factors;
    if (times !== 0) this.add(slot, weight[factor], featureValue[factor] * times);
  }

  /** Adds terms to `count` consecutive slots, from every `stride`th weight of a factor's table. */
  private addEntries(
    slot: number,
    count: number,
    factor: number,
    entry: number,
    stride: number,
  ): void {
    const { tables, tableFactors } = this.layout.graph;
    const featureValue = tableFactors.featureValue[factor];
    let at = tables.start[tableFactors.table[factor]] + entry;
    for (let i = 0; i < count; i++, at += stride) {
      if (tables.weight[at] !== NO_WEIGHT) this.add(slot + i, tables.weight[at], featureValue);
    }
  }

  /** The first slot of p's coupling to q, or -1 if p owns none. */
  private coupling(p: number, q: number): number {
    const { links, linkSlot, borrowed, plainFrom, slotStart } = this.layout;
    const link = search(links, p, q);
    if (p >= plainFrom) return slotStart[p] + 1 + link - links.start[p];
    return link < 0 || borrowed[link] ? -1 : linkSlot[link];
  }

  private foldTablePair(
    factor: number,
    p: number,
    q: number,
    strideP: number,
    strideQ: number,
  ): void {
    const { values } = this.layout;
    const slot = this.coupling(p, q);
    for (let b = 0; slot >= 0 && b < values[q]; b++) {
      this.addEntries(slot + b * values[p], values[p], factor, b * strideQ, strideP);
    }
  }

  /**
   * A fast path for factors of one atom, or of two free Booleans. Returns the number of the first
   * factor that it did not fold: one of another kind, or the next when the block is nearly full.
   */
  private foldCommon(factor: number): number {
    const { graph, position, firstValue, slotStart } = this.layout;
    const { count: factors, fn, atomStart, weight: weightOf, featureValue } = graph.factors;
    const { variable, equals } = graph.atoms;
    const { slot, weight, coefficient } = this;
    const positions = firstValue.length;
    let { count } = this;
    for (; factor < factors && count <= BLOCK - 4; factor++) {
      const atom = atomStart[factor] | 0;
      const arity = atomStart[factor + 1] - atom;
      const p = position[variable[atom]];
      const value = featureValue[factor];
      const first = count;
      if (arity === 1) {
        if (p >= positions) continue;
        slot[count] = slotStart[p] + (firstValue[p] ? 0 : equals[atom]);
        coefficient[count++] = value * GAIN[fn[factor]] * (firstValue[p] > equals[atom] ? -1 : 1);
      } else {
        const q = position[variable[atom + 1]];
        if (arity > 2 || p === q || p >= positions || q >= positions) break;
        if (!firstValue[p] || !firstValue[q]) break;
        const none = 4 * fn[factor] + 3 - 2 * equals[atom] - equals[atom + 1];
        const biasP = PAIR[none ^ 2] - PAIR[none];
        const biasQ = PAIR[none ^ 1] - PAIR[none];
        const both = PAIR[none ^ 3] - PAIR[none] - biasP - biasQ;
        slot[count] = slotStart[p];
        if (biasP !== 0) coefficient[count++] = value * biasP;
        slot[count] = slotStart[q];
        if (biasQ !== 0) coefficient[count++] = value * biasQ;
        if (both !== 0 && (slot[count] = this.coupling(p, q)) >= 0)
          coefficient[count++] = value * both;
        if (both !== 0 && (slot[count] = this.coupling(q, p)) >= 0)
          coefficient[count++] = value * both;
      }
      for (let term = first; term < count; term++) weight[term] = weightOf[factor];
    }
    this.count = count;
    return factor;
  }

  private foldAny(factor: number): void {
    const { graph, position, firstValue } = this.layout;
    const { scope, state } = this;
    const width = scope.read(factor);
    const p = position[scope.variables[0]];
    if (width === 0 || width > 2 || p >= firstValue.length) return;
    if (width === 2) return this.foldPair(factor, p, position[scope.variables[1]]);
    state[p] = firstValue[p] - 1;
    this.foldBias(factor, p, factorValue(graph, factor, state, position), 0);
  }

  /**
   * Adds p's bias terms. On entry and on return, `state` gives the factor's variables values that
   * it does not mention, at which its value is `base`.
   */
  private foldBias(factor: number, p: number, base: number, side: 0 | 1): number {
    const { graph, variable, position, firstValue, slotStart } = this.layout;
    const [named, bias] = [this.named[side], this.bias[side]];
    const count = namedValues(graph, factor, variable[p], named);
    for (let i = 0; i < count; i++) {
      this.state[p] = named[i];
      bias[i] = factorValue(graph, factor, this.state, position) - base;
      this.addFactor(slotStart[p] + named[i] - firstValue[p], factor, bias[i]);
    }
    this.state[p] = firstValue[p] - 1;
    return count;
  }

  private foldPair(factor: number, p: number, q: number): void {
    const { graph, position, values, firstValue } = this.layout;
    const { state, named, bias } = this;
    const forward = this.coupling(p, q);
    const backward = this.coupling(q, p);
    if (forward < 0 && backward < 0) return;
    state[p] = firstValue[p] - 1;
    state[q] = firstValue[q] - 1;
    const base = factorValue(graph, factor, state, position);
    const countP = this.foldBias(factor, p, base, 0);
    const countQ = this.foldBias(factor, q, base, 1);
    const [widthP, widthQ] = [values[p] - firstValue[p], values[q] - firstValue[q]];
    for (let i = 0; i < countP; i++) {
      for (let j = 0; j < countQ; j++) {
        const a = (state[p] = named[0][i]) - firstValue[p];
        const b = (state[q] = named[1][j]) - firstValue[q];
        const times = factorValue(graph, factor, state, position) - base - bias[0][i] - bias[1][j];
        if (forward >= 0) this.addFactor(forward + b * widthP + a, factor, times);
        if (backward >= 0) this.addFactor(backward + a * widthQ + b, factor, times);
      }
    }
  }
}

/** Calls `take` with all the terms, a block at a time, except for those of the `skipped` tables. */
export function forEachTerm(
  layout: Layout,
  take: (terms: Terms) => void,
  skipped?: Uint8Array,
): void {
  const folder = new FactorFolder(layout, take);
  folder.foldFactors();
  folder.foldTables(skipped);
  folder.foldGeneral();
  folder.flush();
}
