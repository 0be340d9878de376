import type { Question } from '../compile/compile-model.js';
import type { Dice } from '../library/distribution.js';
import type { Model } from '../model.js';
import type { Tally } from './tally.js';

/** What one seeded run of a sampler found. */
export interface Chain {
  readonly questions: readonly Question[];
  /** One for each question. It is empty if no world agreed with the evidence. */
  readonly tallies: readonly Tally[];
  /** If no world agreed with all the evidence, the observation that none got past. */
  readonly obstacle: number | undefined;
  /** The most effective samples that its tallies can be worth, whatever their weights say. */
  readonly ceiling: number;
}

export type RunChain = (model: Model, samples: number, dice: Dice) => Chain;
