export type { Feature, LabelledFact, SampledFact, Scores, Vote, VotedFact } from './facts.js';
export { trainingSettings } from './label-model.js';
export { withSolver, type Solver } from './solver-thread.js';
export type { Weighed } from './thread-calls.js';
export type { Weights } from './weights.js';
