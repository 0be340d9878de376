export { chooseTasks } from './choose-tasks.js';
export { labelNotes } from './label-notes.js';
export { markDone, markNew, markTodo, type Note } from './marks.js';
export { prepareRun, startAfresh } from './prepare-run.js';
export { runInStages } from './run-in-stages.js';
export { RunTally, type RunObserver } from './run-tally.js';
