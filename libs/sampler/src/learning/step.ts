// One step of stochastic gradient descent, for the weights in a chunk of a batch's columns.
//
//   direction = gradient − the batch's previous gradient + the mean of all batches' previous ones
//   size      = rate ÷ √(Σ direction²)
//   weight    = shrink(weight − size × direction), by size × this batch's share of the penalty
//
// The first line is SAGA: its noise dies away at the optimum. The second is AdaGrad: a weight
// seen twice takes longer steps than one seen a million times.
import { PENALTY, RATE, RECORD, SHARE, SQUARES, TOTAL, type Learning } from './shared-state.js';

const { sqrt, abs, sign, max } = Math;

export function createStep(learning: Learning): (chunk: number) => void {
  const { weights, records, remembered, residuals, l1 } = learning;
  const { chunkStart, start, weight, slot, coefficient } = learning.columns;
  return (chunk) => {
    for (
      let column = chunkStart[chunk], term = start[column];
      column < chunkStart[chunk + 1];
      column++
    ) {
      let gradient = 0;
      for (const end = start[column + 1]; term < end; term++)
        gradient += residuals[slot[term]] * coefficient[term];
      const w = weight[column];
      const at = w * RECORD;
      const change = gradient - remembered[column];
      const direction = change + records[at + TOTAL] * records[at + SHARE];
      remembered[column] = gradient;
      records[at + TOTAL] += change;
      const size = records[at + RATE] / sqrt((records[at + SQUARES] += direction * direction));
      const moved = weights[w] - size * direction;
      const shrink = size * records[at + PENALTY] * records[at + SHARE];
      weights[w] = l1 ? sign(moved) * max(0, abs(moved) - shrink) : moved / (1 + shrink);
    }
  };
}
