import type { Connection } from '#base/database';
import { finalTasks, kindOf, tasksFor, type Task } from '#language/plan';
import { enclosingTasks, readPins } from '#store/incremental';
import { tasksNamed, type PlannedApp } from '#store/project';

const isReports = ({ kind }: Task): boolean => kind === 'reports';

/**
 * The tasks needed to make `targets`, or else the whole app; and the pinned tasks at which that
 * stops.
 */
export async function chooseTasks(
  db: Connection,
  app: PlannedApp,
  targets: readonly string[],
): Promise<{ tasks: Task[]; pins: string[] }> {
  const named = targets.length > 0 || !app.defaultPipeline ? targets : [app.defaultPipeline];
  const wanted =
    named.length > 0
      ? named.map((target) => tasksNamed(app, [target]))
      : [app.tasks.filter((task) => !kindOf(task).onDemand)];
  // Each target keeps its own goals, so that it is made even if another target that needs it is
  // pinned.
  const goals = wanted.flatMap((tasks) => finalTasks(tasks.filter((task) => !isReports(task))));
  const pins = await readPins(db);
  const standing = new Set([...pins, ...enclosingTasks()]);
  const tasks = tasksFor(app.tasks, goals, standing);
  const reached = new Set([
    ...goals.map(({ name }) => name),
    ...tasks.flatMap(({ needs }) => needs),
  ]);
  // A run of the whole app ends with the reports, but they never cause another task to run.
  const reports = (targets.length > 0 ? wanted.flat() : app.tasks).find(isReports);
  if (reports) reached.add(reports.name);
  if (reports && !standing.has(reports.name)) tasks.push(reports);
  return { tasks, pins: [...pins].filter((pin) => reached.has(pin)) };
}
