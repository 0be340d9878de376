import { didYouMean, UserError } from '#base/diagnostics';
import { foldName } from '#language/ddlog';
import {
  extractorTask,
  INFER_TASK,
  INIT_TASK,
  LEARN_TASK,
  MAP_TASK,
  PLOTS_TASK,
  relationTask,
} from './names.js';
import type { Task } from './task.js';

const ALIASES: ReadonlyMap<string, string> = new Map([
  ['learning', LEARN_TASK],
  ['inference', INFER_TASK],
  ['map', MAP_TASK],
  ['calibration', PLOTS_TASK],
]);

const withoutPrefix = (target: string): string =>
  target.replace(/^(process\/)?(data\/)?(model\/)?(init\/relation\/)?/, '');

export function isInitTarget(target: string): boolean {
  return withoutPrefix(target) === INIT_TASK;
}

/** A relation stands for its own task and for the UDF calls that add to it. */
function withCalls(tasks: readonly Task[], task: Task): Task[] {
  const calls = task.kind === 'derive' ? tasks.filter(({ name }) => task.uses.includes(name)) : [];
  return [...calls, task];
}

function resolveTarget(tasks: readonly Task[], target: string): Task[] {
  const bare = withoutPrefix(target);
  const ofModel = /(^|\/)model\//.test(target);
  const names = [
    target,
    ofModel ? bare : relationTask(foldName(bare)),
    bare,
    extractorTask(bare),
    ALIASES.get(bare),
  ];
  const task =
    names.flatMap((name) => tasks.find((task) => task.name === name) ?? [])[0] ??
    tasks.find(({ writes }) => writes.includes(bare));
  if (task) return withCalls(tasks, task);
  if (bare === INIT_TASK) return [];
  const group = tasks.filter((task) =>
    'function' in task
      ? [task.function, `${task.kind}/${task.function}`].includes(bare)
      : bare === 'factorgraph' && (task.kind === 'variables' || task.kind === 'factors'),
  );
  if (group.length > 0) return group;
  if (['factorgraph', ...ALIASES.keys(), ...ALIASES.values()].includes(bare)) {
    throw new UserError(`there is no ${bare} to make: app.ddlog has no random variable`, {
      hint: 'declare one with a question mark, as in `has_spouse?(p1 text, p2 text).`',
    });
  }
  const known = tasks.map(({ name }) => withoutPrefix(name));
  throw new UserError(`there is no relation or task named ${target}`, {
    hint: didYouMean(bare, known) ?? `the targets are ${known.join(', ') || 'none so far'}`,
  });
}

/** The tasks that targets, as users type them, stand for. */
export function resolveTargets(tasks: readonly Task[], targets: readonly string[]): Task[] {
  return [...new Set(targets.flatMap((target) => resolveTarget(tasks, target)))];
}

/** Of `tasks`, those that none of the others needs. */
export function finalTasks(tasks: readonly Task[]): Task[] {
  const needed = new Set(tasks.flatMap((task) => task.needs));
  return tasks.filter(({ name }) => !needed.has(name));
}

/** The goals and what they need, in order, without pinned tasks and what only those need. */
export function tasksFor(
  tasks: readonly Task[],
  goals: readonly Task[],
  pins: ReadonlySet<string>,
): Task[] {
  const wanted = new Set(goals.map(({ name }) => name));
  const chosen: Task[] = [];
  for (const task of tasks.toReversed()) {
    if (!wanted.has(task.name) || pins.has(task.name)) continue;
    chosen.push(task);
    for (const need of task.needs) wanted.add(need);
  }
  return chosen.reverse();
}
