// Variable elimination over one component, whose positions are in order of elimination.
//
// Position p has a table over (x, separator), x varying fastest and then the links in order. Its
// parent is its first link, whose table covers p's whole separator.
//   up    table = p's own slots + its children's messages; message = log Σₓ exp(table);
//         the table becomes P(x | separator). The last message is log Z.
//   down  table ×= P(separator), summed from the parent's table, and so becomes P(x, separator).
// Messages are logarithms and tables probabilities, so no weight is too large.
import { generalSlot, type Layout } from '../compile/layout.js';
import { factorValue } from '../factor-graph.js';
import { spreadLabel, UNLABELLED } from './labels.js';
import { softmax } from './softmax.js';

export class ExactSolver {
  private tableAt = new Int32Array(0);
  private tables = new Float64Array(0);
  private scratch = new Float64Array(0);
  /** For each entry of a parent's table, the matching entry of its child's message. */
  private toChild = new Int32Array(0);
  private readonly target: Float64Array;
  /** A scratch state, used only to evaluate general factors. */
  private readonly state: Int32Array;

  constructor(private readonly layout: Layout) {
    this.target = new Float64Array(layout.mostValues);
    this.state = layout.givenState.slice(0, layout.general.items.length > 0 ? undefined : 0);
  }

  /**
   * Solves positions `start` to `end - 1` and returns log Z. Adds `sign` × each slot's expected
   * statistic to `means`. In that and in `potentials`, a slot's index is `slot - origin`.
   *
   * With `labels` (by position), labelled variables follow their labels instead of the model.
   */
  solve(
    start: number,
    end: number,
    origin: number,
    potentials: Float64Array,
    means: Float64Array,
    sign: number,
    labels?: Int32Array,
  ): number {
    this.allocate(start, end);
    const { values, links } = this.layout;
    const { tableAt, tables, scratch, toChild } = this;

    for (let p = start; p < end; p++) {
      const at = tableAt[p - start];
      const size = tableAt[p - start + 1] - at;
      this.spreadPotentials(p, origin, potentials);
      for (let e = 0; e < size; e++) tables[at + e] += scratch[e];
      this.visitGeneral(p, at, size, origin, potentials, 0);
      this.sumOut(p, at, size, labels ? labels[p] : UNLABELLED);
      if (p === end - 1) break;
      const parentAt = tableAt[links.items[links.start[p]] - start];
      for (let e = this.mapParent(p) - 1; e >= 0; e--) tables[parentAt + e] += scratch[toChild[e]];
    }
    const logZ = scratch[0];

    for (let p = end - 1; p >= start; p--) {
      const at = tableAt[p - start];
      const size = tableAt[p - start + 1] - at;
      if (p < end - 1) {
        const parentAt = tableAt[links.items[links.start[p]] - start];
        const count = values[p];
        for (let m = 0; m * count < size; m++) scratch[m] = 0;
        for (let e = this.mapParent(p) - 1; e >= 0; e--)
          scratch[toChild[e]] += tables[parentAt + e];
        for (let m = 0, e = at; e < at + size; m++) {
          for (let x = 0; x < count; x++) tables[e++] *= scratch[m];
        }
      }
      this.visitGeneral(p, at, size, origin, means, sign);
      for (let e = 0; e < size; e++) scratch[e] = sign * tables[at + e];
      this.gatherMeans(p, size, origin, means);
    }
    return logZ;
  }

  private allocate(start: number, end: number): void {
    const { values, links } = this.layout;
    if (this.tableAt.length <= end - start) this.tableAt = new Int32Array(2 * (end - start));
    let total = 0;
    for (let p = start; p < end; p++) {
      let size = values[p];
      for (let link = links.start[p]; link < links.start[p + 1]; link++)
        size *= values[links.items[link]];
      this.tableAt[p - start + 1] = total += size;
      if (size > this.scratch.length) {
        this.scratch = new Float64Array(size);
        this.toChild = new Int32Array(size);
      }
    }
    if (total > this.tables.length) this.tables = new Float64Array(total);
    const { tables } = this;
    for (let e = 0; e < total; e++) tables[e] = 0;
  }

  /** Builds p's bias and couplings into a table in `scratch`, which grows by a link at a time. */
  private spreadPotentials(p: number, origin: number, potentials: Float64Array): void {
    const { values, firstValue, slotStart, links, linkSlot } = this.layout;
    const { scratch } = this;
    const count = values[p];
    const first = firstValue[p];
    scratch[0] = 0;
    for (let x = first; x < count; x++) scratch[x] = potentials[slotStart[p] - origin + x - first];
    for (let link = links.start[p], size = count; link < links.start[p + 1]; link++) {
      const q = links.items[link];
      // Go downwards, since the other blocks are copied from the one for value 0.
      for (let b = values[q] - 1; b >= 0; b--) {
        const block = b * size;
        if (b > 0) for (let e = 0; e < size; e++) scratch[block + e] = scratch[e];
        if (linkSlot[link] < 0 || b < firstValue[q]) continue;
        const row = linkSlot[link] - origin + (b - firstValue[q]) * (count - first) - first;
        for (let e = block; e < block + size; e += count) {
          for (let x = first; x < count; x++) scratch[e + x] += potentials[row + x];
        }
      }
      size *= values[q];
    }
  }

  /** The mirror image of `spreadPotentials`: folds the table in `scratch` back into slots. */
  private gatherMeans(p: number, size: number, origin: number, means: Float64Array): void {
    const { values, firstValue, slotStart, links, linkSlot } = this.layout;
    const { scratch } = this;
    const count = values[p];
    const first = firstValue[p];
    for (let link = links.start[p + 1] - 1; link >= links.start[p]; link--) {
      const q = links.items[link];
      size = (size / values[q]) | 0;
      for (let b = 0; b < values[q]; b++) {
        const block = b * size;
        if (b > 0) for (let e = 0; e < size; e++) scratch[e] += scratch[block + e];
        if (linkSlot[link] < 0 || b < firstValue[q]) continue;
        const row = linkSlot[link] - origin + (b - firstValue[q]) * (count - first) - first;
        for (let e = block; e < block + size; e += count) {
          for (let x = first; x < count; x++) means[row + x] += scratch[e + x];
        }
      }
    }
    for (let x = first; x < count; x++) means[slotStart[p] - origin + x - first] += scratch[x];
  }

  /**
   * With `sign` 0, adds p's general factors to its table, taking potentials from `slots`. Otherwise
   * adds `sign` × their means to `slots`.
   */
  private visitGeneral(
    p: number,
    at: number,
    size: number,
    origin: number,
    slots: Float64Array,
    sign: number,
  ): void {
    const { graph, position, values, links, general } = this.layout;
    const { tables, state } = this;
    if (general.start[p] === general.start[p + 1]) return;
    state[p] = 0;
    for (let link = links.start[p]; link < links.start[p + 1]; link++) state[links.items[link]] = 0;
    for (let e = at; e < at + size; e++) {
      for (let i = general.start[p]; i < general.start[p + 1]; i++) {
        const slot = generalSlot(this.layout, p, i) - origin;
        const value = factorValue(graph, general.items[i], state, position);
        if (sign === 0) tables[e] += slots[slot] * value;
        else slots[slot] += sign * tables[e] * value;
      }
      for (
        let q = p, link = links.start[p];
        ++state[q] === values[q] && link < links.start[p + 1];
        link++
      ) {
        state[q] = 0;
        q = links.items[link];
      }
    }
  }

  /** Leaves p's message in `scratch`, and P(x | separator) in its table. */
  private sumOut(p: number, at: number, size: number, label: number): void {
    const { tables, scratch, target, layout } = this;
    const count = layout.values[p];
    if (label === UNLABELLED) {
      for (let m = 0, e = at; e < at + size; e += count) scratch[m++] = softmax(tables, e, count);
      return;
    }
    spreadLabel(layout.graph.variables, layout.variable[p], label, target);
    for (let m = 0, e = at; e < at + size; m++) {
      let expected = 0;
      for (let x = 0; x < count; x++, e++) {
        expected += target[x] * tables[e];
        tables[e] = target[x];
      }
      scratch[m] = expected;
    }
  }

  /** Fills `toChild` for p's parent, and returns the size of the parent's table. */
  private mapParent(p: number): number {
    const { values, links } = this.layout;
    const { toChild } = this;
    let own = links.start[p];
    const parent = links.items[own++];
    let size = values[parent];
    let stride = size;
    for (let x = 0; x < size; x++) toChild[x] = x;
    for (let link = links.start[parent]; link < links.start[parent + 1]; link++) {
      const q = links.items[link];
      const shared = own < links.start[p + 1] && links.items[own] === q;
      const step = shared ? stride : 0;
      const grown = size * values[q];
      for (let e = size; e < grown; e++) toChild[e] = toChild[e - size] + step;
      size = grown;
      if (shared) {
        stride *= values[q];
        own++;
      }
    }
    return size;
  }
}
