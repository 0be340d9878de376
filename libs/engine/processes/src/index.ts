import type { Workspace } from '#engine/jobs';
import { runtimeNamed, type RowCall } from '#functions/runtimes';
import type { Place } from '#functions/udf';
import type { Task, UdfTask } from '#language/plan';
import { insideTaskEnvironment } from '#store/incremental';
import { appEnvironment } from '#store/project';

/** A process that is started ahead holds about 40 MB while it waits. */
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

/** What a runtime is told of a task's function. */
export function callOf({
  function: name,
  implementation,
  outputs,
  options,
}: UdfTask): Omit<RowCall, 'inputs'> {
  return { ...implementation, name, outputs, timeout: options.timeout };
}

export const laneEnvironment = (lane: number): NodeJS.ProcessEnv => ({
  DEEPDIVE_CURRENT_PROCESS_INDEX: `${lane + 1}`,
});

/** A core is idle while a run starts, so we use it to start the process of each UDF's first batch. */
export function startUdfsAhead(tasks: readonly Task[], workspace: Workspace): void {
  let count = 0;
  for (const task of tasks) {
    if (task.kind !== 'udf' || count === MOST_AHEAD) continue;
    const place = placeOf(task, workspace, laneEnvironment(0));
    if (runtimeNamed(task.runtime, 'rows').startAhead?.(callOf(task), place)) count++;
  }
}
