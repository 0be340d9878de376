import type { Question } from '../compile/compile-model.js';
import type { Rng } from '../library/distribution.js';
import type { Model } from '../model.js';
import type { Tally } from './tally.js';

/** The result of one seeded run of a sampler. */
export interface Chain {
  readonly questions: readonly Question[];
  /** One for each question. They are all empty if no world agreed with the evidence. */
  readonly tallies: readonly Tally[];
  /** If no world agreed with all the evidence: the observation that no world got past. */
  readonly failedObservation: number | undefined;
  /** An upper bound on the effective sample size, for losses that the weights do not show. */
  readonly maxEffectiveSize: number;
}

export type RunChain = (model: Model, samples: number, rng: Rng) => Chain;
