export { factorsTable, groundFactors } from './ground-factors.js';
export { groundVariables } from './ground-variables.js';
export { numberVariables, readGraph, type GroundedGraph } from './read-graph.js';
export * from './shards/index.js';
export { stableId } from './stable-id.js';
export { readPlots, storePlots, type Plot } from './stored-plots.js';
export { touchedComponents } from './touched-components.js';
export { readFit, reuseWeights, writeWeights } from './weights.js';
export { MOVES_TABLE, wasFirstInference, writeMarginals, writeWorld } from './write-marginals.js';
