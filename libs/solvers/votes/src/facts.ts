/** A voter's say on one state of a variable. A Boolean's votes are all on its state 1, true. */
export interface Vote {
  readonly voter: string;
  /** An index into the variable's `states`. */
  readonly state: number;
  readonly side: 'for' | 'against';
}

/** A random variable with its votes, of which no two are the same. It may have none. */
export interface VotedFact {
  /** `false` and `true` for a Boolean. Otherwise its categories, which others may not share. */
  readonly states: readonly string[];
  readonly votes: readonly Vote[];
}

/** One of a sample of a relation's variables. */
export interface SampledFact extends VotedFact {
  /** How many variables it stands for: 1 ÷ its chance of being sampled. */
  readonly count: number;
}

/** By state, what the app's own rules add to its log-probability. */
export interface Scores {
  /** From learned weights on this variable alone, as they were trained on the soft labels. */
  readonly score: readonly number[];
  /** From rules that tie it to other variables, or have a fixed weight. These stay as they are. */
  readonly offset: readonly number[];
}

/** A learned weight on one variable: it adds weight × `value` to the log-probability of `state`. */
export interface Feature {
  readonly weight: number;
  readonly state: number;
  readonly value: number;
}

/** A variable that a person has judged. */
export interface LabelledFact extends VotedFact, Scores {
  /** A hash of its key, from 0 to 2³¹, which decides its fold. */
  readonly hash: number;
  readonly features: readonly Feature[];
  /** The states that the verdicts leave. There are several if they only reject some categories. */
  readonly possible: readonly number[];
  /**
   * Whether a draw chose it, knowing nothing of its truth. Any other label may have been given
   * because of its answer, as when someone marks only the mistakes.
   */
  readonly drawn: boolean;
}
