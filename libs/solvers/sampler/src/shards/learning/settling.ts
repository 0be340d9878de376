// When the rounds of a fit end. An exact objective is watched round by round. A sampled one is noisy,
// so it is averaged, and the weights with it, over stages that are each half as long as all before.
import { clamp } from '../../clamp.js';
import type { Findings } from './consensus.js';

/** A trial need only be good enough to compare. The least rounds and first stage are under sampling. */
const PURPOSES = {
  trial: { firstStage: 2, leastRounds: 4, mostRounds: 12, looseness: 4 },
  warm: { firstStage: 4, leastRounds: 9, mostRounds: 200, looseness: 1 },
  cold: { firstStage: 6, leastRounds: 19, mostRounds: 200, looseness: 1 },
};

export type Purpose = keyof typeof PURPOSES;

/** What a fit's pace follows from. */
export interface Problem {
  readonly labels: number;
  readonly size: number;
  readonly sampled: boolean;
}

/** How a fit has gone so far. It is plain JSON. */
export interface Course {
  readonly rounds: number;
  /** The present stage's rounds, and the sum of their objectives. */
  readonly inStage: number;
  readonly sum: number;
  /** The objective of the stage before, if there was one. */
  readonly before?: number;
  /** Whether the last round ended its stage, and the fit. */
  readonly stageOver: boolean;
  readonly settled: boolean;
}

export const NEW_COURSE: Course = {
  rounds: 0,
  inStage: 0,
  sum: 0,
  stageOver: true,
  settled: false,
};

/** A round costs more than a small shard's epochs do, so that gets many. */
export function epochsPerRound({ size }: Problem, mostEpochs: number): number {
  return Math.min(mostEpochs, clamp(Math.floor(200_000 / size), 3, 10));
}

export function follow(
  course: Course,
  { objective, discord }: Findings,
  problem: Problem,
  purpose: Purpose,
  mostEpochs: number,
): Course {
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
  // That of a perfect fit shrinks for ever.
  const slack = tolerance * (Math.abs(mean) + 0.01 * labels);
  const steady = course.before !== undefined && Math.abs(mean - course.before) <= slack;
  const settled = spent || (steady && (sampled ? rounds >= leastRounds : discord <= slack));
  return { rounds, inStage, sum, before: mean, stageOver: true, settled };
}
