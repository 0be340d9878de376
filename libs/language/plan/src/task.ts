import { derive } from './kinds/derive.js';
import { factors } from './kinds/factors.js';
import { infer } from './kinds/infer.js';
import { labels } from './kinds/labels.js';
import { learn } from './kinds/learn.js';
import { load } from './kinds/load.js';
import { map } from './kinds/map.js';
import { plots } from './kinds/plots.js';
import { reason } from './kinds/reason.js';
import { reports } from './kinds/reports.js';
import { script } from './kinds/script.js';
import { udf } from './kinds/udf.js';
import { variables } from './kinds/variables.js';
import type { TaskBase, TaskKind, WorkerRole } from './task-kind.js';

/**
 * Every kind of task, under the `kind` that its tasks have. They are planned in this order, and a
 * relation goes to the first that offers to fill it, or else to `load`.
 */
export const TASK_KINDS = {
  labels,
  udf,
  reason,
  derive,
  script,
  load,
  variables,
  factors,
  learn,
  infer,
  map,
  plots,
  reports,
};

export type TaskKindName = keyof typeof TASK_KINDS;

export type Task = {
  [Name in TaskKindName]: (typeof TASK_KINDS)[Name] extends TaskKind<infer T, WorkerRole>
    ? T
    : never;
}[TaskKindName];

export type TaskOf<Name extends TaskKindName> = Extract<Task, { kind: Name }>;

/** The kinds that one sort of worker runs. */
export type KindsRunOn<Role extends WorkerRole> = {
  [Name in TaskKindName]: (typeof TASK_KINDS)[Name]['runsOn'] extends Role ? Name : never;
}[TaskKindName];

export const kindOf = ({ kind }: Task): TaskKind<TaskBase, WorkerRole> => TASK_KINDS[kind];
