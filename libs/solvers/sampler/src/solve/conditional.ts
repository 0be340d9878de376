import { generalSlot, type Layout } from '../compile/layout.js';
import { factorValue, namedValues } from '../factor-graph.js';
import { softmax } from './softmax.js';

/**
 * Draws a value: the one at which the sum of `probabilities`, from the last down, passes `uniform`.
 */
export function draw(probabilities: Float64Array, count: number, uniform: number): number {
  let x = count - 1;
  while (x > 0 && (uniform -= probabilities[x]) >= 0) x--;
  return x;
}

/**
 * A sampled variable's distribution, given the rest of one Gibbs chain:
 *
 *   logit(x) = bias[x] + Σ links coupling[x, neighbour's value] + Σ general θ × factor(x)
 *
 * In `potentials` and `means`, a slot's index is `slot - origin`. `compute` overwrites the
 * variable's own state, so the caller must set a new value afterwards.
 */
export class Conditional {
  /** By value. */
  readonly probabilities: Float64Array;
  private readonly named: Int32Array;
  private readonly gains: Float64Array;
  private base = 0;

  constructor(
    private readonly layout: Layout,
    readonly state: Int32Array,
  ) {
    this.probabilities = new Float64Array(layout.mostValues);
    this.named = new Int32Array(this.probabilities.length);
    this.gains = new Float64Array(this.probabilities.length);
  }

  compute(p: number, origin: number, potentials: Float64Array): void {
    const { values, firstValue, slotStart, links, linkSlot, general } = this.layout;
    const { probabilities: logits, state, named, gains } = this;
    const first = firstValue[p];
    const width = values[p] - first;
    logits[0] = 0;
    for (let a = 0; a < width; a++) logits[first + a] = potentials[slotStart[p] - origin + a];
    for (let link = links.start[p]; link < links.start[p + 1]; link++) {
      const b = state[links.items[link]] - firstValue[links.items[link]];
      if (b < 0) continue;
      const row = linkSlot[link] - origin + b * width;
      for (let a = 0; a < width; a++) logits[first + a] += potentials[row + a];
    }
    for (let i = general.start[p]; i < general.start[p + 1]; i++) {
      const potential = potentials[generalSlot(this.layout, p, i) - origin];
      for (let n = this.evaluate(p, general.items[i]) - 1; n >= 0; n--) {
        logits[named[n]] += potential * gains[n];
      }
    }
    softmax(logits, 0, values[p]);
  }

  /**
   * Adds `sign` × the expected statistic of each of p's slots, under `probabilities`. Each copy of
   * a coupling or general factor takes an equal part, so that together they count once.
   */
  addMeans(p: number, origin: number, means: Float64Array, sign: number): void {
    const { values, firstValue, slotStart, links, linkSlot, general, copies } = this.layout;
    const { probabilities, state, named, gains } = this;
    const first = firstValue[p];
    const width = values[p] - first;
    for (let a = 0; a < width; a++)
      means[slotStart[p] - origin + a] += sign * probabilities[first + a];
    for (let link = links.start[p]; link < links.start[p + 1]; link++) {
      const b = state[links.items[link]] - firstValue[links.items[link]];
      if (b < 0) continue;
      const row = linkSlot[link] - origin + b * width;
      for (let a = 0; a < width; a++) means[row + a] += 0.5 * sign * probabilities[first + a];
    }
    for (let i = general.start[p]; i < general.start[p + 1]; i++) {
      const count = this.evaluate(p, general.items[i]);
      let mean = this.base;
      for (let n = 0; n < count; n++) mean += probabilities[named[n]] * gains[n];
      means[generalSlot(this.layout, p, i) - origin] += (sign * mean) / copies[i];
    }
  }

  /**
   * Evaluates a factor as a function of p. It is `base + gains[n]` at the value `named[n]`, and
   * `base` at any other. Returns the number of named values.
   */
  private evaluate(p: number, factor: number): number {
    const { graph, variable, position, firstValue } = this.layout;
    const { state, named, gains } = this;
    const count = namedValues(graph, factor, variable[p], named);
    state[p] = firstValue[p] - 1;
    this.base = factorValue(graph, factor, state, position);
    for (let n = 0; n < count; n++) {
      state[p] = named[n];
      gains[n] = factorValue(graph, factor, state, position) - this.base;
    }
    return count;
  }
}
