import { UserError } from '#base/diagnostics';
import type { Relation } from '#language/ddlog';
import type { AppDescription } from './app-description.js';
import { callTasks } from './call-tasks.js';
import { loadTask } from './kinds/load.js';
import { setupTasks } from './kinds/script.js';
import { INIT_TASK } from './names.js';
import type { Draft, TaskBase, TaskKind, WorkerRole } from './task-kind.js';
import { TASK_KINDS, type Task } from './task.js';

const KINDS: readonly TaskKind<TaskBase, WorkerRole>[] = Object.values(TASK_KINDS);

/** The tasks of a relation's function calls, and then the one that writes its table. */
function relationTasks(app: AppDescription, relation: Relation): Draft[] {
  // A call that is written twice runs once, though its rows count twice.
  const calls = new Map(callTasks(app, relation).map((call) => [call.name, call]));
  const [writer] = KINDS.flatMap((kind) => kind.fill?.(app, relation) ?? []);
  return [...calls.values(), writer ?? loadTask(app, relation)];
}

function link(drafts: readonly Draft[]): Task[] {
  const writers = new Map<string, string>();
  for (const { name, writes } of drafts) {
    for (const table of writes) {
      if (writers.has(table)) {
        throw new UserError(`${writers.get(table)} and ${name} would both write ${table}`, {
          hint: `give the relation ${table} another name`,
        });
      }
      writers.set(table, name);
    }
  }
  const hasInit = drafts.some(({ name }) => name === INIT_TASK);
  return drafts.map((draft) => {
    const upstream = draft.reads.flatMap((table) => writers.get(table) ?? []);
    const needs = new Set([...upstream, ...draft.uses, ...(draft.needs ?? [])]);
    if (hasInit && needs.size === 0 && draft.name !== INIT_TASK) needs.add(INIT_TASK);
    return { ...draft, needs: [...needs] } as Task;
  });
}

function inDependencyOrder(tasks: readonly Task[]): Task[] {
  const byName = new Map(tasks.map((task) => [task.name, task]));
  const ordered = new Set<Task>();
  const visit = (task: Task, path: readonly string[]): void => {
    if (ordered.has(task)) return;
    if (path.includes(task.name)) {
      const cycle = [...path.slice(path.indexOf(task.name)), task.name];
      throw new UserError(`these tasks wait for each other: ${cycle.join(' → ')}`);
    }
    for (const need of task.needs) visit(byName.get(need)!, [...path, task.name]);
    ordered.add(task);
  };
  for (const task of tasks) visit(task, []);
  return [...ordered];
}

/** The app's whole DAG, each task after those that it needs. */
export function planTasks(app: AppDescription): Task[] {
  const drafts = [
    ...setupTasks(app),
    ...app.program.relations.flatMap((relation) => relationTasks(app, relation)),
  ];
  const wholeRun = [...drafts];
  for (const kind of KINDS) {
    const planned = kind.plan?.(app, wholeRun) ?? [];
    drafts.push(...planned);
    if (!kind.onDemand) wholeRun.push(...planned);
  }
  return inDependencyOrder(link(drafts));
}
