import type { TaskOutcome } from '#engine/jobs';
import type { Fingerprint, StoredState } from '#language/plan';
import type { Cut, Round, Rounds } from '#solvers/sampler';

/** What a sharded task has settled on, and how far it has come. It is stored as JSON. */
export interface ShardPlan {
  /** The digest of all that the task's result follows from. Under any other, it starts again. */
  readonly basis: string;
  readonly cut: Cut;
  readonly round: Round;
}

/** What differs between learning and inference. Each method runs in its caller's transaction. */
export interface ShardedTask<Details> {
  /** Cuts the graph. Gives nothing if what there is to do turns out to need just one shard. */
  begin(
    shards: number,
    state: StoredState,
    fingerprint: Fingerprint,
  ): Promise<(Details & Pick<ShardPlan, 'cut'>) | undefined>;
  rounds(plan: Details & Pick<ShardPlan, 'cut'>): Rounds<Round>;
  /** Writes the task's output, once the rounds are over. */
  finish(plan: Details & ShardPlan): Promise<TaskOutcome>;
}
