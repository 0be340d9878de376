import type { Connection } from '#base/database';
import { finalTasks, kindOf, tasksFor, type Task } from '#language/plan';
import { enclosingTasks, readPins } from '#store/incremental';
import { tasksNamed, type PlannedApp } from '#store/project';

const isReports = ({ kind }: Task): boolean => kind === 'reports';

/** The tasks that targets, or the whole app, come to; and the pinned ones that they stop at. */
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
  // Target by target, so that one is made even if the only other to need it is pinned.
  const goals = wanted.flatMap((tasks) => finalTasks(tasks.filter((task) => !isReports(task))));
  const pins = await readPins(db);
  const standing = new Set([...pins, ...enclosingTasks()]);
  const tasks = tasksFor(app.tasks, goals, standing);
  const reached = new Set([
    ...goals.map(({ name }) => name),
    ...tasks.flatMap(({ needs }) => needs),
  ]);
  // Reports end a run of the whole app, and are no reason for any other task to run.
  const reports = (targets.length > 0 ? wanted.flat() : app.tasks).find(isReports);
  if (reports) reached.add(reports.name);
  if (reports && !standing.has(reports.name)) tasks.push(reports);
  return { tasks, pins: [...pins].filter((pin) => reached.has(pin)) };
}
