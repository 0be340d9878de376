import type { JobContext } from '#engine/jobs';
import type { LearnTask } from '#language/plan';
import {
  describeLearning,
  ShardedLearning,
  type Cut,
  type Fit,
  type LearningRound,
} from '#solvers/sampler';
import {
  cutGraph,
  listAllWeights,
  readAllWeights,
  readFit,
  readShard,
  resetShardTables,
  shardTable,
  TableStore,
} from '#store/grounding';
import { chooseTraining } from '../choose-training.js';
import { onlyVerdictsChanged, startsWarm } from '../warm-start.js';
import { describeCut } from './describe-cut.js';
import type { ShardedTask } from './sharded-task.js';

interface Details {
  readonly weights: number;
  readonly warm: boolean;
  readonly last?: Fit;
}

/**
 * For when there is nothing to learn: no shards, so no rounds, and the weights keep their values.
 */
const UNCUT: Cut = { shards: 0, divided: 0, boundary: 0, colours: 0 };

export function shardedWeights(task: LearnTask, context: JobContext): ShardedTask<Details> {
  const { db } = context;
  const { name } = task;
  const training = chooseTraining(task, context);
  const { settings } = training;
  const trained = async (): Promise<LearnTask> => ({ ...task, model: await training.model() });
  const rounds = ({ cut, weights, last }: Details & { cut: Cut }): ShardedLearning =>
    new ShardedLearning(new TableStore(db, name), cut, settings, weights, last);
  return {
    rounds,
    readShard: async (shard) => readShard(db, await trained(), shard, training.softLabels),
    async begin(shards, state, fingerprint) {
      if (onlyVerdictsChanged(task, state, fingerprint)) return undefined;
      await training.prepare();
      const part = await trained();
      const warm = startsWarm(task, state, fingerprint);
      const learns =
        settings.epochs > 0 && part.model.rules.some(({ rule }) => rule.weight.kind === 'learned');
      await resetShardTables(db, name);
      return {
        warm,
        last: warm ? await readFit(db) : undefined,
        weights: await listAllWeights(db, part, warm ? training.lastWeights : 'zero'),
        cut: learns ? await cutGraph(db, part, shards) : UNCUT,
      };
    },
    async finish(plan) {
      const { warm, cut, round } = plan;
      const began = await readAllWeights(db, name);
      const learned = await rounds(plan).learned(round as LearningRound, began);
      const how = describeLearning(learned) + (cut.shards > 0 ? `; ${describeCut(plan)}` : '');
      return training.finish(shardTable(name, 'weights'), learned, { warm, how });
    },
  };
}
