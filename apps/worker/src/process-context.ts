import type { Task } from '#plan';
import type { JobContext } from '#queue';
import { placeOf } from '#running';
import type { ProcessContext } from '#udf';

/** The surroundings of a program that a task starts. */
export function processContext(
  task: Task,
  { workspace, signal, log }: JobContext,
  env?: NodeJS.ProcessEnv,
): ProcessContext {
  return { ...placeOf(task, workspace, env), signal, onStderr: log };
}
