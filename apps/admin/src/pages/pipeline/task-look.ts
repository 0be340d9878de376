import type { PlannedTask } from '#http/api';
import { counted } from '../../components/index.js';
import { describeProgress, firstLine, type Status } from '../../runs/index.js';

/** A failure counts for as long as the task has still to be done. */
export function statusOf({ state, last }: PlannedTask): Status {
  if (last?.status === 'running') return 'running';
  return last?.status === 'failed' && state !== 'fresh' && state !== 'pinned' ? 'failed' : state;
}

export function rowsOf({ relations }: PlannedTask): number | undefined {
  const counts = relations.flatMap(({ rows }) => rows ?? []);
  return counts.length > 0 ? counts.reduce((sum, rows) => sum + rows) : undefined;
}

/** What most needs saying about a task, in one line. */
export function noteOn(task: PlannedTask): string {
  const [status, rows] = [statusOf(task), rowsOf(task)];
  if (status === 'running') return describeProgress(task.last?.progress);
  if (status === 'failed') return firstLine(task.last?.outcome ?? '');
  if (status === 'stale') return task.reasons.join('; ');
  if (rows !== undefined) return counted(rows, 'row');
  return task.last?.status === 'succeeded' ? firstLine(task.last.outcome ?? '') : '';
}
