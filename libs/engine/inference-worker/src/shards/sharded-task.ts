import type { TaskOutcome } from '#engine/jobs';
import type { Fingerprint, StoredState } from '#language/plan';
import type { Cut, Round, Rounds, Shard } from '#solvers/sampler';

/** How a task's graph is cut, and which round it has reached. It is stored as JSON. */
export interface ShardPlan {
  /**
   * A digest of everything that determines the task's result. If it changes, the task starts again.
   */
  readonly basis: string;
  readonly cut: Cut;
  readonly round: Round;
}

/** What differs between learning and inference. Each method runs in its caller's transaction. */
export interface ShardedTask<Details> {
  /** Cuts the graph. Returns undefined if the work turns out to need only one shard. */
  begin(
    shards: number,
    state: StoredState,
    fingerprint: Fingerprint,
  ): Promise<(Details & Pick<ShardPlan, 'cut'>) | undefined>;
  rounds(plan: Details & Pick<ShardPlan, 'cut'>): Rounds<Round>;
  readShard(shard: number): Promise<Shard>;
  /** Writes the task's output, once the rounds are over. */
  finish(plan: Details & ShardPlan): Promise<TaskOutcome>;
}
