export { combine } from './combine.js';
export { correct } from './correct.js';
export type { Feature, LabelledFact, SampledFact, Scores, Vote, VotedFact } from './facts.js';
export { fitVoters, softLabel, trainingSettings, type LabelModel } from './label-model.js';
export type { Weights } from './weights.js';
