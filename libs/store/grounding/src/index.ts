export { factorsTable, groundFactors } from './ground-factors.js';
export { groundVariables } from './ground-variables.js';
export { numberVariables, readGraph, type GraphOptions, type GroundedGraph } from './read-graph.js';
export * from './shards/index.js';
export { stableId } from './stable-id.js';
export { restageMarginals, stageMarginals, type Marginals } from './stage-marginals.js';
export { readPlots, storePlots, type Plot } from './stored-plots.js';
export { changedVariables, touchedComponents } from './touched-components.js';
export { overrideMarginals } from './verdicts/apply-verdicts.js';
export { findOverruled, findRivals } from './verdicts/conflicts.js';
export {
  JUDGED_TABLE,
  keepModelProbabilities,
  modelProbabilities,
  rejudged,
} from './verdicts/judged.js';
export { factOf, listVerdicts } from './verdicts/list-verdicts.js';
export * from './votes/index.js';
export {
  readFit,
  reuseWeights,
  writeTrainedWeights,
  writeWeights,
  type WeightSource,
} from './weights.js';
export { MOVES_TABLE, wasFirstInference, writeMarginals, writeWorld } from './write-marginals.js';
