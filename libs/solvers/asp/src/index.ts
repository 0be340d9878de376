export { runCommand } from './command/run-command.js';
export { ExitStatus } from './exit-status.js';
export { runStep } from './step.js';
