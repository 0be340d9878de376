import type { Workspace } from '#engine/jobs';
import { startUdfAhead, type Place, type UdfProgram } from '#functions/udf';
import type { Task, UdfTask } from '#language/plan';
import { insideTaskEnvironment } from '#store/incremental';
import { appEnvironment } from '#store/project';

/** Each holds about 40 MB while it waits. */
const MOST_AHEAD = 6;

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

export const programOf = ({ function: name, implementation, outputs }: UdfTask): UdfProgram => ({
  ...implementation,
  name,
  outputs,
});

export const laneEnvironment = (lane: number): NodeJS.ProcessEnv => ({
  DEEPDIVE_CURRENT_PROCESS_INDEX: `${lane + 1}`,
});

/** A run's start leaves a core idle, so it gets ready the process of each UDF's first batch. */
export function startUdfsAhead(tasks: readonly Task[], workspace: Workspace): void {
  let count = 0;
  for (const task of tasks) {
    if (task.kind !== 'udf' || count === MOST_AHEAD) continue;
    if (startUdfAhead(programOf(task), placeOf(task, workspace, laneEnvironment(0)))) count++;
  }
}
