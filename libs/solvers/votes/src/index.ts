export type { Feature, LabelledFact, SampledFact, Scores, Vote, VotedFact } from './facts.js';
export type { Weights } from './weights.js';
export {
  combine,
  correct,
  fitVoters,
  softLabel,
  trainingSettings,
  type LabelModel,
} from './label-model.js';
