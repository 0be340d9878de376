import { select } from '#base/database';
import { counted } from '#base/diagnostics';
import { tallyOf, type JobContext } from '#engine/jobs';
import type { InferTask } from '#language/plan';
import {
  describeAgreement,
  poolAgreements,
  ShardedInference,
  type Agreement,
  type Cut,
  type ShardMarginals,
} from '#solvers/sampler';
import {
  countVariables,
  createShardTable,
  cutGraph,
  listAllWeights,
  resetShardTables,
  shardTable,
  TableStore,
  writeMarginals,
} from '#store/grounding';
import { findTouched } from '../find-touched.js';
import { describeCut } from './describe-cut.js';
import type { ShardedTask } from './sharded-task.js';

interface Details {
  readonly variables: number;
  /** Whether the graph is just the components that a change touched. */
  readonly touched: boolean;
}

export function shardedMarginals(task: InferTask, { db, log }: JobContext): ShardedTask<Details> {
  const { name, settings } = task;
  const rounds = ({ cut }: { cut: Cut }): ShardedInference =>
    new ShardedInference(new TableStore(db, name), cut, settings);

  /** Scales the number of shards down to the share of all variables that are in the table `ids`. */
  async function shareOf(shards: number, ids: string): Promise<number> {
    const [{ count }] = await select<{ count: string }>(db, `SELECT count(*) FROM ${ids}`);
    return Math.ceil(shards * Math.min(1, Number(count) / ((await countVariables(db, task)) || 1)));
  }

  return {
    rounds,
    async begin(most, state, fingerprint) {
      const among = await findTouched(db, task, state, fingerprint);
      const shards = among ? await shareOf(most, among) : most;
      if (shards <= 1) return undefined;
      await resetShardTables(db, name);
      if (among) await createShardTable(db, name, 'touched', `AS TABLE ${among}`);
      await listAllWeights(db, task, true, among);
      const { variables, ...cut } = await cutGraph(db, task, shards, among);
      return { cut, variables, touched: among !== undefined };
    },
    async finish(plan) {
      const { cut, variables, touched } = plan;
      const agreements: Agreement[] = [];
      async function* marginals(): AsyncGenerator<ShardMarginals> {
        for (let shard = 0; shard < cut.shards; shard++) {
          const found = await rounds(plan).marginals(shard);
          agreements.push(found.agreement);
          yield found;
        }
      }
      const among = touched ? shardTable(name, 'touched') : undefined;
      const written = await writeMarginals(
        db,
        task,
        marginals(),
        shardTable(name, 'variables'),
        among,
      );
      const { summary: how, warning } = describeAgreement(poolAgreements(agreements));
      if (warning) log(`warning: ${warning}`);
      const inferred = counted(variables, touched ? 'touched variable' : 'variable');
      const summary = `${inferred} in ${task.writes.join(', ')}: ${how}; ${describeCut(plan)}`;
      return { ...tallyOf(written), summary };
    },
  };
}
