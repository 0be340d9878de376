export { formatAtom } from './language/parse-atoms.js';
export type { Sources } from './problem.js';
export { readSource } from './read-source.js';
export { faultOf, runJob, settingsOf } from './run-job.js';
export { ContradictionError, mapOfClauses, marginalsOfClauses } from './solve-clauses.js';
export type { Network } from './solving/network.js';
export { runStep } from './step.js';
export { readableLines, wcnfLines } from './write-grounding.js';
