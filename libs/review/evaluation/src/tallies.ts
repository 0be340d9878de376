import type { Total } from './totals.js';

/** The labelled facts of one truth value. */
interface Side {
  /** How many are known to have it, in a sample or not. */
  known: number;
  /** How many of them have a weight, and the sum of their weights. */
  labels: number;
  weight: number;
  variance: number;
}

/** What the labels say of some facts, such as those in a range of probability. */
export interface Tally {
  facts: number;
  readonly trues: Side;
  readonly falses: Side;
  heaviest: number;
}

/** `count` facts that are known to be true or false. Each stands for `weight` facts, perhaps 0. */
export interface Observation {
  readonly probability: number;
  readonly truth: boolean;
  readonly isBest?: boolean;
  readonly count: number;
  readonly weight: number;
}

export function emptyTally(facts: number): Tally {
  const none = { known: 0, labels: 0, weight: 0, variance: 0 };
  return { facts, trues: { ...none }, falses: { ...none }, heaviest: 0 };
}

/** The variance that a fact adds to a total. It is none if the fact stands only for itself. */
export const varianceOf = (weight: number): number => weight * Math.max(0, weight - 1);

/**
 * A sample misses all of k facts of this weight with chance (1 − 1 / weight)^k, which is
 * exp(−k / step). So the step is about the weight, and none where every fact was drawn.
 */
export const stepOf = (weight: number): number =>
  weight > 1 + 1e-9 ? -1 / Math.log1p(-1 / weight) : 0;

export function observe(tally: Tally, { truth, count, weight }: Observation): void {
  const side = truth ? tally.trues : tally.falses;
  side.known += count;
  if (weight === 0) return;
  side.labels += count;
  side.weight += count * weight;
  side.variance += count * varianceOf(weight);
  tally.heaviest = Math.max(tally.heaviest, weight);
}

const mergeSides = (a: Side, b: Side): Side => ({
  known: a.known + b.known,
  labels: a.labels + b.labels,
  weight: a.weight + b.weight,
  variance: a.variance + b.variance,
});

export const merge = (a: Tally, b: Tally): Tally => ({
  facts: a.facts + b.facts,
  trues: mergeSides(a.trues, b.trues),
  falses: mergeSides(a.falses, b.falses),
  heaviest: a.heaviest > b.heaviest ? a.heaviest : b.heaviest,
});

/** The tallies of the first none, one, two and so on of these. */
export function runningTallies(tallies: readonly Tally[]): Tally[] {
  const running = [emptyTally(0)];
  for (const [at, tally] of tallies.entries()) running.push(merge(running[at], tally));
  return running;
}

/** The number of facts that no label stands for. By chance it may be negative. */
export const shortfallOf = ({ facts, trues, falses }: Tally): number =>
  facts - trues.weight - falses.weight;

/**
 * The estimated numbers of true and of false facts in `part`, which is some of `whole`.
 *
 * A fact that the samples missed would have weighed about as much as those that they met here. But
 * if the weights here fall short of the facts, the rest may be from a thinly sampled stratum of an
 * earlier model, or newer than the samples. A step of a third of the shortfall makes the upper
 * bound take in all of it.
 */
export function totalsOf(part: Tally, whole: Tally): { trues: Total; falses: Total } {
  const unseen = Math.min(shortfallOf(part) / 3, Math.max(whole.heaviest, shortfallOf(whole)));
  const step = Math.max(stepOf(part.heaviest), unseen);
  const total = (side: Side, other: Side): Total => ({
    estimate: side.weight,
    variance: side.variance,
    step,
    least: side.known,
    most: part.facts - other.known,
  });
  return { trues: total(part.trues, part.falses), falses: total(part.falses, part.trues) };
}
