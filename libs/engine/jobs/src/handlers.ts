import type { Connection, ConnectionPool } from '#base/database';
import type { Progress } from '#base/diagnostics';
import type { Fingerprint, KindsRunOn, Task, TaskOf, WorkerRole } from '#language/plan';
import type { AnyJob, JobResult, TaskOutcome } from './jobs.js';
import type { Workspace } from './workspace.js';

/** What a handler works with. */
export interface JobContext {
  readonly workspace: Workspace;
  /** This job's own connection to the app's database. */
  readonly db: Connection;
  /** For a handler that needs a second connection. */
  readonly pool: ConnectionPool;
  readonly fingerprint: Fingerprint;
  readonly signal: AbortSignal;
  readonly progress: (progress: Progress) => void;
  readonly log: (line: string) => void;
}

/** The kinds whose tasks have several jobs, and what those jobs give. */
interface PartialResults {
  udf: JobResult<'begin-udf' | 'udf-batch' | 'finish-udf'>;
  learn: JobResult<'run' | 'shard'>;
  infer: JobResult<'run' | 'shard'>;
}

/** Does one job of a task. Most tasks have a single job, and so ignore `job`. */
export type Handler<T extends Task, Result = TaskOutcome> = (
  task: T,
  context: JobContext,
  job: AnyJob,
) => Promise<Result>;

/** A handler for each kind of task that one sort of worker runs. */
export type Handlers<Role extends WorkerRole> = {
  readonly [Kind in KindsRunOn<Role>]: Handler<
    TaskOf<Kind>,
    Kind extends keyof PartialResults ? PartialResults[Kind] : TaskOutcome
  >;
};
