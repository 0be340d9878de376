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
  /** What 'auto' means where there is too little to cross-validate. */
  readonly fallbackPrior: number;
  /** A further penalty for each time that a weight bears on a label. */
  readonly penaltyPerUse: number;
  /** Fit a variable's truthiness, where it has one, instead of its label. */
  readonly noiseAware: boolean;
}

export interface InferenceSettings extends CommonSettings {
  /** Gibbs sweeps that are averaged, shared out among the chains. */
  readonly sweeps: number;
  /** Each chain's sweeps before those. */
  readonly burnIn: number;
  /** Infer evidence as if it had no label. */
  readonly sampleEvidence: boolean;
}
