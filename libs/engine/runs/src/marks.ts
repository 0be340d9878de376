import { transaction, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { finalTasks, kindOf, tasksFor, type Task } from '#language/plan';
import { forgetTasks, pin, readState, unpin } from '#store/incremental';
import { tasksNamed, type PlannedApp } from '#store/project';

/** Tells the user something. */
export type Note = (text: string) => void;

interface OpenApp {
  readonly app: PlannedApp;
  readonly db: Connection;
}

const names = (tasks: readonly Task[]): string[] => tasks.map(({ name }) => name);

/**
 * Pins targets: their rows stay as they are, and neither they nor tasks that only they need will
 * run.
 */
export async function markDone({ app, db }: OpenApp, targets: readonly string[]): Promise<Task[]> {
  const tasks = targets.flatMap((target) => {
    const group = tasksNamed(app, [target]);
    return group.at(-1)?.kind === 'derive' ? finalTasks(group) : group;
  });
  const { tables, records } = await readState(db, tasks);
  for (const task of tasks) {
    const { name, writes } = task;
    const ofRelation = kindOf(task).makes !== 'result';
    const missing = writes.find((table) => !tables.has(table));
    if (ofRelation && missing) {
      throw new UserError(`there is no table ${missing} to mark as done`, {
        hint: `fill it first with \`deepdive load ${missing} FILE\``,
      });
    }
    if (!ofRelation && !records.has(name)) {
      throw new UserError(`${name} has no result to keep`, { hint: `run \`deepdive do ${name}\`` });
    }
  }
  for (const { name } of tasks) await pin(db, name);
  return tasks;
}

/** Pins targets, and has what reads them run again even if their rows are the same. */
export async function markNew(open: OpenApp, targets: readonly string[]): Promise<void> {
  const marked = names(await markDone(open, targets));
  const readers = open.app.tasks.filter(({ needs }) => needs.some((n) => marked.includes(n)));
  await forgetTasks(open.db, names(readers));
}

/**
 * Unpins targets and makes them stale. `fromScratch` does the same to every task that they need.
 */
export async function markTodo(
  { app, db }: OpenApp,
  targets: readonly string[],
  note: Note,
  { fromScratch = false } = {},
): Promise<void> {
  const goals = tasksNamed(app, targets);
  const tasks = fromScratch ? tasksFor(app.tasks, goals, new Set()) : goals;
  await transaction(db, async () => {
    for (const task of tasks) {
      for (const copy of await unpin(db, task)) {
        note(`the rows loaded by hand for ${task.name} will be replaced; a copy is in ${copy}`);
      }
    }
    await forgetTasks(db, names(tasks));
  });
}
