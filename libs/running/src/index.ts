export { chooseTasks } from './choose-tasks.js';
export { markTodo, prepareRun, startAfresh, type Note } from './prepare-run.js';
export { runInStages } from './run-in-stages.js';
export { formatDuration, RunTally, type RunObserver } from './run-tally.js';
export { laneEnvironment, placeOf, programOf, startUdfsAhead } from './task-processes.js';
