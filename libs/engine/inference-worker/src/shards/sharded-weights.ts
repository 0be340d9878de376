import type { Connection } from '#base/database';
import { counted } from '#base/diagnostics';
import { type LearnTask } from '#language/plan';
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
  resetShardTables,
  shardTable,
  TableStore,
  writeWeights,
} from '#store/grounding';
import { startsWarm } from '../warm-start.js';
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

export function shardedWeights(task: LearnTask, db: Connection): ShardedTask<Details> {
  const { name, model, settings } = task;
  const rounds = ({ cut, weights, last }: Details & { cut: Cut }): ShardedLearning =>
    new ShardedLearning(new TableStore(db, name), cut, settings, weights, last);
  return {
    rounds,
    async begin(shards, state, fingerprint) {
      const warm = startsWarm(state, fingerprint);
      const learns =
        settings.epochs > 0 && model.rules.some(({ rule }) => rule.weight.kind === 'learned');
      await resetShardTables(db, name);
      return {
        warm,
        last: warm ? await readFit(db) : undefined,
        weights: await listAllWeights(db, task, warm),
        cut: learns ? await cutGraph(db, task, shards) : UNCUT,
      };
    },
    async finish(plan) {
      const { warm, cut, round } = plan;
      const began = await readAllWeights(db, name);
      const learned = await rounds(plan).learned(round as LearningRound, began);
      await writeWeights(db, shardTable(name, 'weights'), learned);
      const made = `${counted(plan.weights, 'weight')}${warm ? ', from the last ones' : ''}`;
      const how = cut.shards > 0 ? `; ${describeCut(plan)}` : '';
      const summary = `${made}: ${describeLearning(learned)}${how}`;
      return { summary, computed: plan.weights, reused: 0 };
    },
  };
}
