// Settings are plain JSON, since they are hashed into tasks' fingerprints.

export const MOST_SHARDS = 1024;

interface CommonSettings {
  readonly seed: number;
  /** Sample even the components that could be solved exactly. */
  readonly forceGibbs: boolean;
  /** The most threads to use, or 0 for no limit. Results don't depend on it. */
  readonly threads: number;
  /** How many shards a run cuts the graph into. Without it, the graph's size decides. */
  readonly shards?: number;
}

export interface LearningSettings extends CommonSettings {
  /** The most passes over the labels. Learning stops sooner once the weights have settled. */
  readonly epochs: number;
  /** The shape of the penalty on a weight w: |w| or w² / 2. */
  readonly regularization: 'l1' | 'l2';
  /** The strength (1 ÷ variance) of each weight's prior; 'auto' chooses it by cross-validation. */
  readonly prior: number | 'auto';
  /** The strength that 'auto' uses when there are too few labels to cross-validate. */
  readonly fallbackPrior: number;
  /** An extra penalty for each of a weight's factors that has a labelled variable. */
  readonly penaltyPerUse: number;
  /** Fit a variable's truthiness, where it has one, instead of its label. */
  readonly noiseAware: boolean;
}

export interface InferenceSettings extends CommonSettings {
  /** The Gibbs sweeps that are averaged, in all chains together. */
  readonly sweeps: number;
  /** The sweeps that each chain discards first. */
  readonly burnIn: number;
  /** Infer evidence as if it had no label. */
  readonly sampleEvidence: boolean;
}
