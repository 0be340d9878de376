import { UserError } from '#base/diagnostics';
import type { AppDescription } from './app-description.js';
import { extractorTasks } from './extractor-tasks.js';
import { modelTasks } from './model-tasks.js';
import { INIT_TASK } from './names.js';
import { relationTasks } from './relation-tasks.js';
import type { Draft, Task } from './task.js';

function initTasks({ init }: AppDescription): Draft[] {
  if (!init) return [];
  const { steps, files } = init;
  return [
    { kind: 'script', name: INIT_TASK, definition: files, reads: [], writes: [], uses: [], steps },
  ];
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
    return { ...draft, needs: [...needs] };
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
  const relations = app.program.relations.flatMap((relation) => relationTasks(app, relation));
  return inDependencyOrder(
    link([...initTasks(app), ...extractorTasks(app), ...relations, ...modelTasks(app)]),
  );
}
