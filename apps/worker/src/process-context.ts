import { insideTaskEnvironment } from '#incremental';
import type { Task } from '#plan';
import { appEnvironment } from '#project';
import type { JobContext } from '#queue';
import type { ProcessContext } from '#udf';

/** The surroundings of a program that a task starts. */
export function processContext(
  task: Task,
  { workspace, signal, log }: JobContext,
  env: NodeJS.ProcessEnv = {},
): ProcessContext {
  return {
    folder: workspace.folder,
    env: {
      ...appEnvironment(workspace.folder, workspace.databaseUrl),
      ...insideTaskEnvironment(task.name),
      DEEPDIVE_CURRENT_PROCESS_NAME: task.name,
      ...env,
    },
    signal,
    onStderr: log,
  };
}
