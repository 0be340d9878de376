// One step of stochastic gradient descent, for the parameters in a chunk of a batch's columns.
//
//   direction = gradient − the batch's previous gradient + the mean of all batches' previous ones
//   size      = rate ÷ √(Σ direction²)
//   weight    = shrink(weight − size × direction), by size × this batch's share of the penalty
//
// The first line is SAGA, whose noise vanishes at the optimum. The second is AdaGrad: a weight seen
// twice takes longer steps than one seen a million times. The third is the penalty's proximal step.
import { PENALTY, RATE, RECORD, SHARE, SQUARES, TOTAL, type Learning } from './shared-state.js';

const { sqrt, abs, sign, max, fround } = Math;

export function createSteps(
  learning: Learning,
): Record<'singles' | 'blocks', (chunk: number) => void> {
  const { design, weights, records, residuals, l1 } = learning;
  const gradients = new Float64Array(learning.layout.mostValues);

  function step(w: number, exact: number, remembered: Float32Array, stored: number): void {
    const at = w * RECORD;
    // Round to 32 bits, as it will be stored, so that the total does not drift.
    const gradient = fround(exact);
    const change = gradient - remembered[stored];
    const direction = change + records[at + TOTAL] * records[at + SHARE];
    remembered[stored] = gradient;
    records[at + TOTAL] += change;
    const size = records[at + RATE] / sqrt((records[at + SQUARES] += direction * direction));
    const moved = weights[w] - size * direction;
    const shrink = size * records[at + PENALTY] * records[at + SHARE];
    weights[w] = l1 ? sign(moved) * max(0, abs(moved) - shrink) : moved / (1 + shrink);
  }

  function singles(chunk: number): void {
    const { chunkStart, start, parameter, slot, coefficient, remembered } = design.singles.columns;
    const last = chunkStart[chunk + 1];
    for (let column = chunkStart[chunk], term = start[column]; column < last; column++) {
      let gradient = 0;
      for (const end = start[column + 1]; term < end; term++) {
        gradient += residuals[slot[term]] * coefficient[term];
      }
      step(parameter[column], gradient, remembered, column);
    }
  }

  function blocks(chunk: number): void {
    const { chunkStart, start, parameter, slot, coefficient, remembered, memoryStart } =
      design.blocks.columns;
    for (let column = chunkStart[chunk]; column < chunkStart[chunk + 1]; column++) {
      const stored = memoryStart[column];
      const width = memoryStart[column + 1] - stored;
      for (let term = start[column]; term < start[column + 1]; term++) {
        const first = slot[term];
        const times = coefficient[term];
        for (let a = 0; a < width; a++) gradients[a] += residuals[first + a] * times;
      }
      for (let a = 0, first = parameter[column]; a < width; a++) {
        step(first + a, gradients[a], remembered, stored + a);
        gradients[a] = 0;
      }
    }
  }

  return { singles, blocks };
}
