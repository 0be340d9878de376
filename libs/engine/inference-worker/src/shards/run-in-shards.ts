// A sharded task is a series of rounds, and has two kinds of job. A `run` job reads from the
// database how far the task has come, and does what is next: cuts the graph, starts the next round,
// or commits the result. A `shard` job takes one shard's step of a round. Jobs keep all their state
// in the database, and change it in transactions, so any of them may be lost or run twice.
import { transaction } from '#base/database';
import { UserError } from '#base/diagnostics';
import { releaseSharedArrays } from '#base/threads';
import type { JobContext, JobData, TaskOutcome, ShardRound } from '#engine/jobs';
import {
  digest,
  fingerprintOf,
  hasHardRules,
  REUSED_WEIGHTS_TABLE,
  type InferTask,
  type LearnTask,
  type StoredState,
} from '#language/plan';
import { SHARD_FORMAT } from '#solvers/sampler';
import {
  claimStep,
  countShards,
  dropShardTables,
  readShardPlan,
  stepsTaken,
  writeShardPlan,
} from '#store/grounding';
import { commitWhole, snapshotTransaction, tableStatus } from '#store/incremental';
import { shardedMarginals } from './sharded-marginals.js';
import type { ShardedTask, ShardPlan } from './sharded-task.js';
import { shardedWeights } from './sharded-weights.js';

type Task = LearnTask | InferTask;

function sharded(task: Task, context: JobContext): ShardedTask<object> {
  return task.kind === 'learn' ? shardedWeights(task, context) : shardedMarginals(task, context);
}

/**
 * A digest of everything that determines the task's result. That includes its last run and present
 * output, since a warm start and the set of touched variables depend on them.
 */
function basisOf(task: Task, state: StoredState): string {
  const outputs = task.writes.map((table) => state.tables.get(table));
  return digest([SHARD_FORMAT, fingerprintOf(task, state), state.records.get(task.name), outputs]);
}

async function shardsFor(task: Task, { db, log }: JobContext): Promise<number> {
  const shards = await countShards(db, task);
  if (shards === 1) return 1;
  if (task.kind === 'learn') return (await tableStatus(db, REUSED_WEIGHTS_TABLE)) ? 1 : shards;
  if (!hasHardRules(task.model)) return shards;
  log('warning: a graph with hard constraints is inferred whole, by one worker');
  return 1;
}

/**
 * Returns the task's plan, and the shards that have yet to take their step of its round. Starts the
 * next round if this one is complete, or cuts the graph if there is no plan for these inputs.
 * Returns undefined if one shard turns out to be enough.
 */
function advancePlan(
  task: Task,
  shards: number,
  context: JobContext,
): Promise<{ plan: ShardPlan; steps: readonly number[] } | undefined> {
  const { db } = context;
  const kind = sharded(task, context);
  return snapshotTransaction(db, task, async (state, fingerprint) => {
    const basis = basisOf(task, state);
    let plan = await readShardPlan<ShardPlan>(db, task.name);
    if (plan?.basis === basis) {
      const taken = await stepsTaken(db, task.name, plan.round.number);
      const steps = plan.round.shards.filter((shard) => !taken.includes(shard));
      if (steps.length > 0 || plan.round.shards.length === 0) return { plan, steps };
      plan = { ...plan, round: await kind.rounds(plan).next(plan.round) };
    } else {
      const begun = await kind.begin(shards, state, fingerprint);
      if (!begun) return undefined;
      plan = { ...begun, basis, round: kind.rounds(begun).first() };
    }
    await writeShardPlan(db, task.name, plan);
    return { plan, steps: plan.round.shards };
  });
}

/**
 * Does a `run` job. Returns the steps to take next, or the task's outcome once the rounds are over.
 * Returns undefined if the task needs only one shard, and the caller should run it whole.
 */
export async function runInShards(
  task: Task,
  context: JobContext,
): Promise<ShardRound | TaskOutcome | undefined> {
  const { db } = context;
  const shards = await shardsFor(task, context);
  const found = shards > 1 ? await advancePlan(task, shards, context) : undefined;
  if (!found) return undefined;
  releaseSharedArrays();
  const { plan, steps } = found;
  const { basis, round } = plan;
  if (steps.length > 0) return { basis, round: round.number, fraction: round.fraction, steps };
  return commitWhole(db, task, async (state) => {
    if (basisOf(task, state) !== basis) {
      throw new UserError(`the inputs of ${task.name} were edited as it finished`, {
        hint: 'run it again',
      });
    }
    const outcome = await sharded(task, context).finish(plan);
    await dropShardTables(db, task.name);
    return outcome;
  });
}

/** Does a `shard` job, unless its step has been taken already or belongs to an outdated plan. */
export async function takeStep(
  task: Task,
  { basis, round, shard }: JobData<'shard'>,
  context: JobContext,
): Promise<void> {
  const { db, workspace, signal } = context;
  await transaction(db, async () => {
    const plan = await readShardPlan<ShardPlan>(db, task.name);
    if (plan?.basis !== basis || plan.round.number !== round) return;
    if (!(await claimStep(db, task.name, round, shard))) return;
    const control = { threads: workspace.processes, signal };
    const kind = sharded(task, context);
    await kind.rounds(plan).step(plan.round, shard, () => kind.readShard(shard), control);
  });
  releaseSharedArrays();
}
