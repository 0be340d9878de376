export {
  readAdjustedWeights,
  readWeightNames,
  writeAdjustedWeights,
  type Adjustment,
  type WeightName,
} from './adjust-weights.js';
export { readJudgedFacts } from './judged-facts.js';
export { listNeighbourhood } from './neighbourhood.js';
export { trainedRules, withoutIdleRules } from './rules-in-use.js';
export { sampleVotedFacts, type VoteSample } from './sample-facts.js';
export {
  clearKeptShifts,
  KEPT_SHIFTS_TABLE,
  SHIFT_COLUMNS,
  SHIFTS_TABLE,
  writeShifts,
  type Shift,
} from './shifts.js';
export { addSoftLabels, resetSoftLabels, SOFT_LABELS_TABLE } from './soft-labels.js';
export { countStrayVotes } from './stray-votes.js';
export type { IdentifiedFact } from './voted-facts.js';
