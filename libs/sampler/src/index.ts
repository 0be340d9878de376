export { FACTOR_FUNCTIONS, type FactorFunctionId } from './factor-functions.js';
export type { FactorGraph } from './factor-graph.js';
export { GraphBuilder, type Variable } from './graph-builder.js';
export { infer, learn, type Control, type Learned, type Marginals } from './sampler.js';
export { parseSamplerArgs, type SamplerArgs } from './sampler-args.js';
export type { InferenceSettings, LearningSettings } from './settings.js';
