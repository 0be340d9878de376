import type { JobContext } from '#engine/jobs';
import { placeOf } from '#engine/processes';
import type { ProcessContext } from '#functions/udf';
import type { Task } from '#language/plan';

/** The folder, environment, signal and log of a program that a task starts. */
export function processContext(
  task: Task,
  { workspace, signal, log }: JobContext,
  env?: NodeJS.ProcessEnv,
): ProcessContext {
  return { ...placeOf(task, workspace, env), signal, onStderr: log };
}
