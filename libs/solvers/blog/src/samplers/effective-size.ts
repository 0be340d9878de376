// How many independent, equally weighted samples a tally is worth.
import type { Tally } from './tally.js';

type Figures = Pick<
  Tally,
  'moments' | 'weights' | 'total' | 'squares' | 'batches' | 'batchSquares'
>;

const sum = (terms: readonly number[]): number => terms.reduce((a, b) => a + b, 0);
const square = (x: number): number => x * x;

/** A discrete value counts as the vector that has a 1 at its place. */
function squaredMean({ moments, weights, total }: Figures): number {
  return sum(moments ? moments.means.map(square) : weights.map((weight) => square(weight / total)));
}

function weightedSquare(tally: Figures): number {
  return (tally.moments?.weight ?? tally.total) * squaredMean(tally);
}

/** Adds a run of a chain's consecutive samples to its tally. */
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
  const variance = moments ? sum(moments.spreads) / size : 1 - squaredMean(tally);
  const betweenBatches = (batchSquares - size * squaredMean(tally)) / (batches - 1);
  const isConstant = variance <= 1e-12 * squaredMean(tally);
  if (isConstant || betweenBatches <= 0) return total;
  return Math.min(total, (size * variance) / betweenBatches);
}

/**
 * Kish's formula for weighted samples. For Markov chains it comes from how much the means of batches
 * differ, or those of whole chains where that says they are stuck: it is too noisy to say more.
 */
export function effectiveSize(pooled: Tally, chains: readonly Tally[]): number {
  const size = byBatches(pooled);
  const whole = chains.filter(({ batches }) => batches > 0);
  if (whole.length < 2) return size;
  const batchSquares = sum(whole.map(weightedSquare));
  const byChains = byBatches({ ...pooled, batches: whole.length, batchSquares });
  return byChains < size / 8 ? byChains : size;
}
