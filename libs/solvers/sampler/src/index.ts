export { FACTOR_FUNCTIONS, functionValue, type FactorFunctionId } from './factor-functions.js';
export { NO_WEIGHT, ROLES, type FactorGraph } from './factor-graph.js';
export { binaryToText } from './files/binary-to-text.js';
export { runGibbs } from './files/run-gibbs.js';
export { TEXT_KINDS, textToBinary, type Conversion } from './files/text-to-binary.js';
export { getReady } from './get-ready.js';
export { GraphBuilder, type Variable } from './graph-builder.js';
export { describeAgreement, type Agreement } from './inference/agreement.js';
export type { Fit } from './learning/warm-start.js';
export {
  describeLearning,
  infer,
  learn,
  type Control,
  type Learned,
  type Marginals,
} from './sampler.js';
export { parseSamplerArgs } from './sampler-args.js';
export { MOST_SHARDS, type InferenceSettings, type LearningSettings } from './settings.js';
export {
  poolAgreements,
  ShardedInference,
  type ShardMarginals,
} from './shards/inference/sharded-inference.js';
export { ShardedLearning, type LearningRound } from './shards/learning/sharded-learning.js';
export { pack, SHARD_FORMAT, unpack } from './shards/packing.js';
export type { Outline } from './shards/partition/outline.js';
export { partition, type Cut, type Partition } from './shards/partition/partition.js';
export type { Round, Rounds, Shard, ShardStore } from './shards/shard.js';
