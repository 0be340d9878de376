import type { Connection } from '#base/database';
import { describeCounts } from '#base/diagnostics';
import {
  describeReason,
  fingerprintOf,
  staleReasons,
  type Fingerprint,
  type StaleReason,
  type StoredState,
  type Task,
} from '#language/plan';
import { changesOf, inputsOf } from './input-changes.js';
import { readState } from './task-records.js';

export interface StaleTask {
  readonly task: Task;
  /** Its fingerprint as its inputs are now. */
  readonly fingerprint: Fingerprint;
  /** Why it is stale now, in words. There are none if it is only waiting for others. */
  readonly reasons: readonly string[];
  /** Tasks before it that may run, and so may change its inputs. */
  readonly after: readonly string[];
}

/** `+10 −2 rows in articles`, if the reason is a change to an input and the log has its size. */
async function describeChange(
  db: Connection,
  task: Task,
  state: StoredState,
  reason: StaleReason,
): Promise<string | undefined> {
  if (reason.kind !== 'changed') return undefined;
  const input = inputsOf(task).get(reason.part);
  const changes = input && (await changesOf(db, input, reason.part, state.records.get(task.name)!));
  if (!changes) return undefined;
  return `${describeCounts(changes)} ${typeof input === 'string' ? `in ${input}` : `from ${input.outputOf}`}`;
}

/**
 * Of `tasks`, which are in dependency order, those that will or may run. Every command, the
 * controller and the workers decide by this. `countRows` puts the size of each change in the
 * reasons, at the cost of a query each.
 */
export async function findStale(
  db: Connection,
  tasks: readonly Task[],
  { countRows = false } = {},
): Promise<StaleTask[]> {
  const state = await readState(db, tasks);
  const stale = new Map<string, StaleTask>();
  for (const task of tasks) {
    const reasons = [];
    for (const reason of staleReasons(task, state)) {
      const counted = countRows ? await describeChange(db, task, state, reason) : undefined;
      reasons.push(counted ?? describeReason(reason));
    }
    const after = task.needs.filter((need) => stale.has(need));
    if (reasons.length + after.length === 0) continue;
    stale.set(task.name, { task, fingerprint: fingerprintOf(task, state), reasons, after });
  }
  return [...stale.values()];
}
