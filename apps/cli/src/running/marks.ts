import { UserError } from '#diagnostics';
import { forgetTasks, pin, readState } from '#incremental';
import { finalTasks, type Task } from '#plan';
import { tasksNamed } from '#project';
import type { Session } from '../session.js';

const names = (tasks: readonly Task[]): string[] => tasks.map(({ name }) => name);

/** Pins targets: what they hold stands, and neither they nor what only they need will run. */
export async function markDone({ app, db }: Session, targets: readonly string[]): Promise<Task[]> {
  const tasks = targets.flatMap((target) => {
    const group = tasksNamed(app, [target]);
    return group.at(-1)?.kind === 'derive' ? finalTasks(group) : group;
  });
  const { tables, records } = await readState(db, tasks);
  for (const { name, kind, writes } of tasks) {
    const ofRelation = ['load', 'labels', 'script', 'derive'].includes(kind);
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
export async function markNew(session: Session, targets: readonly string[]): Promise<void> {
  const marked = names(await markDone(session, targets));
  const readers = session.app.tasks.filter(({ needs }) => needs.some((n) => marked.includes(n)));
  await forgetTasks(session.db, names(readers));
}
