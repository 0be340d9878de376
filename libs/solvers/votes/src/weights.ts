import type { Vote } from './facts.js';

type Voter = Pick<Vote, 'voter' | 'side'>;

/**
 * A relation's final model, as weights of a factor graph. A state's log-probability is, up to a
 * constant, the sum of all that applies to it here, and its `offset`. What is not listed is 0.
 */
export interface Weights {
  /** Multiplies each state's `score`. */
  readonly scale: number;
  /** By `Feature.weight`, what is added to that weight after it is scaled. */
  readonly features: ReadonlyMap<number, number>;
  /** By the name of a state. */
  readonly baseRates: ReadonlyMap<string, number>;
  /** What a vote adds to the state that it is on. A vote against usually adds less than 0. */
  readonly pushes: readonly (Voter & { readonly push: number })[];
  /** What a vote on the category `on` adds to the category `state`. A Boolean has none. */
  readonly confusions: readonly (Voter & {
    readonly on: string;
    readonly state: string;
    readonly push: number;
  })[];
}
