export const sum = (numbers: ArrayLike<number>): number => {
  let total = 0;
  for (let at = 0; at < numbers.length; at++) total += numbers[at];
  return total;
};

export const logit = (p: number): number => Math.log(p / (1 - p));

export const sigmoid = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

export const clamp = (x: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, x));

/** Normalises log-probabilities that are known up to a constant. */
export function logSoftmax(scores: readonly number[]): number[] {
  const top = scores.reduce((most, score) => Math.max(most, score), -Infinity);
  const logTotal = Math.log(scores.reduce((total, score) => total + Math.exp(score - top), 0));
  return scores.map((score) => score - top - logTotal);
}

export const softmax = (scores: readonly number[]): number[] => logSoftmax(scores).map(Math.exp);

/** `softmax` in place, on the scores from `from` up to `to`. Returns the log of the normaliser. */
export function normalise(scores: Float64Array, from: number, to: number): number {
  let top = -Infinity;
  for (let at = from; at < to; at++) if (scores[at] > top) top = scores[at];
  let total = 0;
  for (let at = from; at < to; at++) {
    total += scores[at] = scores[at] === top ? 1 : Math.exp(scores[at] - top);
  }
  for (let at = from; at < to; at++) scores[at] /= total;
  return top + Math.log(total);
}
