/** A range of probability from which a sample was drawn at random. It ends where the next begins. */
export interface Stratum {
  from: number;
  /** The facts that it had. Each one's chance of being drawn was `drawn / population`. */
  population: number;
  drawn: number;
}

const STARTS = [0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9];

/**
 * Where the strata of a sample begin. One begins at its threshold, so that the number of facts on
 * each side is known. A small sample has just those two, so that each gets some items.
 */
export const strataFor = (size: number, threshold: number): number[] =>
  [...new Set([...(size < 2 * STARTS.length ? [0] : STARTS), threshold])].sort((a, b) => a - b);

/** A model that is sure of itself is still taken to be wrong about this often. */
const LEAST_VARIANCE = 0.02;

/**
 * The stratum of each item of a sample, as an index into `strata`, none of which may be empty.
 *
 * Half of the items are shared equally, which gives the few probable and doubtful facts enough
 * labels to measure precision and to calibrate by. The other half go by Neyman's allocation, size
 * times standard deviation, which finds the true facts among the many improbable ones for recall.
 * The order starts with one item of each stratum and then keeps to these shares, so a person can
 * stop anywhere.
 */
export function allocate(
  strata: readonly { population: number; mean: number }[],
  size: number,
): number[] {
  const spreads = strata.map(
    ({ population, mean }) => population * Math.sqrt(Math.max(LEAST_VARIANCE, mean * (1 - mean))),
  );
  const whole = spreads.reduce((sum, spread) => sum + spread, 0);
  return strata
    .flatMap(({ population }, stratum) => {
      const share = 1 / strata.length + spreads[stratum] / whole;
      const length = Math.min(size, population);
      return Array.from({ length }, (_, nth) => ({ stratum, turn: nth / share }));
    })
    .sort((a, b) => a.turn - b.turn || b.stratum - a.stratum)
    .slice(0, size)
    .map(({ stratum }) => stratum);
}
