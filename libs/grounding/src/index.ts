export { countCalibration, readPlots, storePlots, type Plot } from './calibration.js';
export { groundFactors } from './ground-factors.js';
export { groundVariables } from './ground-variables.js';
export { readGraph } from './read-graph.js';
export { readReusedWeights, readWeights, writeWeights } from './weights.js';
export { writeMarginals } from './write-marginals.js';
