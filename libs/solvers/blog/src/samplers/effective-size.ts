// How many independent, equally weighted samples a tally is worth.
import type { Tally } from './tally.js';

type Figures = Pick<
  Tally,
  'moments' | 'weights' | 'total' | 'squares' | 'batches' | 'batchSquares'
>;

const sum = (terms: readonly number[]): number => terms.reduce((a, b) => a + b, 0);
const square = (x: number): number => x * x;

/** The squared length of the mean. A discrete value counts as a one-hot vector. */
function squaredMean({ moments, weights, total }: Figures): number {
  return sum(moments ? moments.means.map(square) : weights.map((weight) => square(weight / total)));
}

function weightedSquare(tally: Figures): number {
  return (tally.moments?.weight ?? tally.total) * squaredMean(tally);
}

/** Adds a batch of consecutive samples to a chain's tally, for the method of batch means. */
export function addBatch(tally: Tally, batch: Tally): void {
  // A batch of nothing but nulls says nothing about the mean of a real.
  if (batch.moments || !batch.isNumeric) {
    batch.batchSquares = weightedSquare(batch);
    batch.batches = 1;
  }
  tally.merge(batch);
}

function byBatches(tally: Figures): number {
  const { moments, total, squares, batches, batchSquares } = tally;
  if (batches < 2 || moments === null) return square(total) / squares;
  const size = moments?.weight ?? total;
  const variance = moments ? sum(moments.squaredDeviations) / size : 1 - squaredMean(tally);
  const betweenBatches = (batchSquares - size * squaredMean(tally)) / (batches - 1);
  const isConstant = variance <= 1e-12 * squaredMean(tally);
  if (isConstant || betweenBatches <= 0) return total;
  return Math.min(total, (size * variance) / betweenBatches);
}

/**
 * The effective sample size. For weighted samples it is Kish's formula, (Σw)² / Σw². For Markov
 * chains it is estimated by batch means. The same estimate with each whole chain as a batch shows
 * stuck chains, but it is noisy, so it is used only when it is over 8 times smaller.
 */
export function effectiveSize(pooled: Tally, chains: readonly Tally[]): number {
  const size = byBatches(pooled);
  const whole = chains.filter(({ batches }) => batches > 0);
  if (whole.length < 2) return size;
  const batchSquares = sum(whole.map(weightedSquare));
  const byChains = byBatches({ ...pooled, batches: whole.length, batchSquares });
  return byChains < size / 8 ? byChains : size;
}
