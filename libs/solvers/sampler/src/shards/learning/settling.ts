// Decides when the rounds of a sharded fit have converged. An exact objective is compared round by
// round. A sampled one is noisy, so it and the weights are averaged over stages of several rounds,
// each stage half as long as all before it.
import { clamp } from '../../clamp.js';
import type { RoundTotals } from './consensus.js';

/**
 * Limits for each kind of fit. `firstStage` and `leastRounds` apply only if it is sampled.
 * `looseness` multiplies the tolerance: a trial need only be good enough to compare.
 */
const PURPOSES = {
  trial: { firstStage: 2, leastRounds: 4, mostRounds: 12, looseness: 4 },
  warm: { firstStage: 4, leastRounds: 9, mostRounds: 200, looseness: 1 },
  cold: { firstStage: 6, leastRounds: 19, mostRounds: 200, looseness: 1 },
};

export type Purpose = keyof typeof PURPOSES;

/** The properties of a graph that set a fit's tolerance and its epochs per round. */
export interface FitScale {
  readonly labels: number;
  readonly size: number;
  readonly sampled: boolean;
}

/** How far a fit has come. It is plain JSON. */
export interface FitProgress {
  readonly rounds: number;
  /** The present stage's rounds, and the sum of their objectives. */
  readonly inStage: number;
  readonly sum: number;
  /** The objective of the stage before, if there was one. */
  readonly before?: number;
  /** Whether the last round ended its stage, and whether it ended the fit. */
  readonly stageOver: boolean;
  readonly settled: boolean;
}

export const NEW_FIT: FitProgress = {
  rounds: 0,
  inStage: 0,
  sum: 0,
  stageOver: true,
  settled: false,
};

/** A round's overhead outweighs a small graph's epochs, so a small graph gets more of them. */
export function epochsPerRound({ size }: FitScale, mostEpochs: number): number {
  return Math.min(mostEpochs, clamp(Math.floor(200_000 / size), 3, 10));
}

export function updateProgress(
  course: FitProgress,
  { objective, disagreement }: RoundTotals,
  problem: FitScale,
  purpose: Purpose,
  mostEpochs: number,
): FitProgress {
  const { labels, size, sampled } = problem;
  const { firstStage, leastRounds, mostRounds, looseness } = PURPOSES[purpose];
  const rounds = course.rounds + 1;
  const inStage = course.stageOver ? 1 : course.inStage + 1;
  const sum = (course.stageOver ? 0 : course.sum) + objective;
  const length = sampled ? (rounds - inStage) >> 1 || firstStage : 1;
  const spent = rounds + 1 > Math.min(mostRounds, mostEpochs / epochsPerRound(problem, mostEpochs));
  if (inStage < length && !spent) return { ...course, rounds, inStage, sum, stageOver: false };

  const mean = sum / inStage;
  const tolerance = looseness * (sampled ? 5e-3 : clamp(5e-9 * size, 5e-4, 2e-3));
  // The objective of a perfect fit tends to 0, so a relative tolerance needs a floor.
  const slack = tolerance * (Math.abs(mean) + 0.01 * labels);
  const steady = course.before !== undefined && Math.abs(mean - course.before) <= slack;
  const settled = spent || (steady && (sampled ? rounds >= leastRounds : disagreement <= slack));
  return { rounds, inStage, sum, before: mean, stageOver: true, settled };
}
