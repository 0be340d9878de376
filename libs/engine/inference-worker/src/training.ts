import type { TaskOutcome } from '#engine/jobs';
import type { Model } from '#language/plan';
import type { Learned, LearningSettings } from '#solvers/sampler';
import type { WeightSource } from '#store/grounding';

/** The sampler's part in learning, and what comes before and after it, in shards or not. */
export interface Training {
  readonly settings: LearningSettings;
  /** The table of soft labels, if they are not the rules' own. */
  readonly softLabels?: string;
  /** Where a warm start finds the sampler's last weights. */
  readonly lastWeights: WeightSource;
  /** The rules that the sampler sees. */
  model(): Promise<Model>;
  prepare(): Promise<void>;
  /**
   * Publishes the weights. `numbered` is the table of their positions, and `how` says how the
   * sampler fared.
   */
  finish(
    numbered: string,
    learned: Learned,
    options: { warm: boolean; how: string },
  ): Promise<TaskOutcome>;
}
