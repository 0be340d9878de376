export type { Key, Label, Mark, Verdict } from './label.js';
export { labelledFacts, listSubjects, readLabel, saveLabel } from './labels.js';
export { prepareLabels } from './prepare-labels.js';
export { copyLabels } from './supervision.js';
