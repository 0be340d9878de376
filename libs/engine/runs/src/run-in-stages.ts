import type { Connection } from '#base/database';
import { ReportedError } from '#base/diagnostics';
import type { Ending } from '#engine/catalog';
import { INIT_TASK, type Task } from '#language/plan';
import { enclosingTasks, findStale, indexAhead, tidyState } from '#store/incremental';
import type { PlannedApp } from '#store/project';
import { chooseTasks } from './choose-tasks.js';
import { labelNotes } from './label-notes.js';
import type { Note } from './marks.js';

interface Stages {
  /** It holds the app's run lock. */
  readonly db: Connection;
  readonly app: PlannedApp;
  readonly targets: readonly string[];
  readonly note: Note;
  readonly replan: () => Promise<PlannedApp>;
  /** Is called only with tasks that will or may run. */
  readonly run: (app: PlannedApp, tasks: readonly Task[]) => Promise<Ending>;
}

/**
 * A long run may spend this share of its time again on indexes, so that the next small change is
 * quick.
 */
const INDEXING_SHARE = 0.1;

function refuseMissingUdfs(app: PlannedApp, tasks: readonly Task[]): void {
  const functions = new Set(tasks.flatMap((task) => ('function' in task ? task.function : [])));
  const reports = [...functions].flatMap((name) => app.missingUdfs.get(name)?.('error') ?? []);
  if (reports.length > 0) throw new ReportedError(reports.join('\n\n'));
}

/** Brings targets up to date. An init script may write input files, so the rest is planned after it. */
export async function runInStages(
  stages: Stages,
): Promise<{ status: Ending; tasks: readonly Task[] }> {
  const { db, targets, note } = stages;
  let { app } = stages;
  const started = performance.now();
  const runStale = async (tasks: readonly Task[]): Promise<Ending | undefined> => {
    const stale = (await findStale(db, tasks)).map(({ task }) => task);
    refuseMissingUdfs(app, stale);
    return stale.length > 0 ? stages.run(app, stale) : undefined;
  };

  const chosen = await chooseTasks(db, app, targets);
  let { tasks } = chosen;
  for (const pin of chosen.pins)
    note(`${pin} is pinned; \`deepdive mark todo ${pin}\` lets it run again`);
  let status = await runStale(tasks.filter(({ name }) => name === INIT_TASK));
  if (status === 'succeeded') {
    app = await stages.replan();
    ({ tasks } = await chooseTasks(db, app, targets));
  }
  if (!status || status === 'succeeded') status = (await runStale(tasks)) ?? status;
  if (status === 'succeeded' && enclosingTasks().length === 0) {
    await tidyState(db, app.tasks);
    const spare = INDEXING_SHARE * (performance.now() - started);
    if (spare > 1000) await indexAhead(db, app.tasks, spare);
  }
  const infers = tasks.some(({ kind }) => kind === 'infer');
  const isDone = !status || status === 'succeeded';
  if (isDone && (infers || targets.length === 0) && enclosingTasks().length === 0)
    for (const line of await labelNotes(db, app, infers)) note(line);
  return { status: status ?? 'succeeded', tasks };
}
