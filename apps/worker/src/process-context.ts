import { insideTaskEnvironment } from '#incremental';
import type { Task } from '#plan';
import { appEnvironment } from '#project';
import type { JobContext, Workspace } from '#queue';
import type { Place, ProcessContext } from '#udf';

/** Where a program that a task starts is run. */
export function placeOf(
  task: Task,
  { folder, databaseUrl }: Workspace,
  env: NodeJS.ProcessEnv = {},
): Place {
  return {
    folder,
    env: {
      ...appEnvironment(folder, databaseUrl),
      ...insideTaskEnvironment(task.name),
      DEEPDIVE_CURRENT_PROCESS_NAME: task.name,
      ...env,
    },
  };
}

/** The same, with the job that it is part of. */
export function processContext(
  task: Task,
  { workspace, signal, log }: JobContext,
  env?: NodeJS.ProcessEnv,
): ProcessContext {
  return { ...placeOf(task, workspace, env), signal, onStderr: log };
}
