import { counted } from '#base/diagnostics';
import { tallyOf, type JobContext } from '#engine/jobs';
import { WEIGHTS_TABLE, type InferTask } from '#language/plan';
import {
  describeAgreement,
  poolAgreements,
  ShardedInference,
  type Agreement,
  type Cut,
  type ShardMarginals,
} from '#solvers/sampler';
import {
  createShardTable,
  cutGraph,
  listAllWeights,
  listVerdicts,
  readShard,
  resetShardTables,
  shardTable,
  shareOfShards,
  stageMarginals,
  TableStore,
  withoutIdleRules,
  writeMarginals,
} from '#store/grounding';
import { findTouched } from '../find-touched.js';
import { letVerdictsStand } from '../verdicts.js';
import { describeCut } from './describe-cut.js';
import type { ShardedTask } from './sharded-task.js';

interface Details {
  readonly variables: number;
  /** Whether the graph is just the components that a change touched. */
  readonly touched: boolean;
}

export function shardedMarginals(task: InferTask, context: JobContext): ShardedTask<Details> {
  const { db, log } = context;
  const { name, settings } = task;
  const inUse = async (): Promise<InferTask> => ({
    ...task,
    model: await withoutIdleRules(db, task.model, WEIGHTS_TABLE),
  });
  const rounds = ({ cut }: { cut: Cut }): ShardedInference =>
    new ShardedInference(new TableStore(db, name), cut, settings);

  return {
    rounds,
    readShard: async (shard) => readShard(db, await inUse(), shard),
    async begin(most, state, fingerprint) {
      const verdicts = await listVerdicts(db, task.model.relations);
      const among = await findTouched(db, task, state, fingerprint, verdicts);
      const shards = among ? await shareOfShards(db, task, most, among) : most;
      if (shards <= 1) return undefined;
      await resetShardTables(db, name);
      if (among) await createShardTable(db, name, 'touched', `AS TABLE ${among}`);
      await listAllWeights(db, await inUse(), 'stored', among);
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
      const numbered = shardTable(name, 'variables');
      await stageMarginals(db, marginals());
      const verdicts = await listVerdicts(db, task.model.relations);
      await letVerdictsStand(task, context, verdicts, numbered, among);
      const written = await writeMarginals(db, task, numbered, among);
      const { summary: how, warning } = describeAgreement(poolAgreements(agreements));
      if (warning) log(`warning: ${warning}`);
      const inferred = counted(variables, touched ? 'touched variable' : 'variable');
      const summary = `${inferred} in ${task.writes.join(', ')}: ${how}; ${describeCut(plan)}`;
      return { ...tallyOf(written), summary };
    },
  };
}
