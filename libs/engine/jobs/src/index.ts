export type { Backend } from './backend.js';
export { Cancellations } from './cancellations.js';
export { backOff, JobClient, type JobWatcher } from './job-client.js';
export { storable } from './job-reporter.js';
export type { Handler, Handlers, JobContext } from './handlers.js';
export { JobRunner } from './job-runner.js';
export { JobServer } from './job-server.js';
export {
  INFERENCE_QUEUE,
  taggedQueue,
  TASK_QUEUE,
  type AnyJob,
  type BatchOutcome,
  type JobData,
  type TaskOutcome,
  type ShardRound,
} from './jobs.js';
export { localSite } from './local-site.js';
export { outcomeOf, plainOutcome, tallyOf } from './outcome.js';
export { JobsModule } from './jobs.module.js';
export { Queues } from './queues.js';
export { Site, type Workspace } from './workspace.js';
export { Periodic } from './periodic.js';
