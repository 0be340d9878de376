import { counted } from '#base/diagnostics';
import type { JobContext } from '#engine/jobs';
import { votedRelations, type LearnTask } from '#language/plan';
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
  SOFT_LABELS_TABLE,
  TableStore,
  writeTrainedWeights,
  writeWeights,
} from '#store/grounding';
import { writeFinalWeights } from '../votes/final-weights.js';
import { fitLabelModels, prepareTraining, trainingTask } from '../votes/label-models.js';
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

export function shardedWeights(whole: LearnTask, context: JobContext): ShardedTask<Details> {
  const { db } = context;
  const hasVotes = votedRelations(whole.model).length > 0;
  const task = hasVotes ? trainingTask(whole) : whole;
  const { name, model, settings } = task;
  const rounds = ({ cut, weights, last }: Details & { cut: Cut }): ShardedLearning =>
    new ShardedLearning(new TableStore(db, name), cut, settings, weights, last);
  return {
    rounds,
    readShard: (shard) => readShard(db, task, shard, hasVotes ? SOFT_LABELS_TABLE : undefined),
    async begin(shards, state, fingerprint) {
      if (onlyVerdictsChanged(whole, state, fingerprint)) return undefined;
      if (hasVotes) await prepareTraining(whole, await fitLabelModels(whole, context), context);
      const warm = startsWarm(whole, state, fingerprint);
      const learns =
        settings.epochs > 0 && model.rules.some(({ rule }) => rule.weight.kind === 'learned');
      await resetShardTables(db, name);
      return {
        warm,
        last: warm ? await readFit(db) : undefined,
        weights: await listAllWeights(db, task, !warm ? 'zero' : hasVotes ? 'trained' : 'stored'),
        cut: learns ? await cutGraph(db, task, shards) : UNCUT,
      };
    },
    async finish(plan) {
      const { warm, cut, round } = plan;
      const began = await readAllWeights(db, name);
      const learned = await rounds(plan).learned(round as LearningRound, began);
      const training = describeLearning(learned) + (cut.shards > 0 ? `; ${describeCut(plan)}` : '');
      if (hasVotes) {
        await writeTrainedWeights(db, shardTable(name, 'weights'), learned);
        // Another worker may have begun the task. Fitting again gives the label models that it had.
        const voted = await fitLabelModels(whole, context);
        return writeFinalWeights(whole, voted, context, { warm, training });
      }
      await writeWeights(db, shardTable(name, 'weights'), learned);
      const summary = `${counted(plan.weights, 'weight')}${warm ? ', from the last ones' : ''}: ${training}`;
      return { summary, computed: plan.weights, reused: 0 };
    },
  };
}
