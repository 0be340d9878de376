import { LABELS_VIEW } from './labels-task.js';
import type { Fingerprint, ReportsTask, Task } from './task.js';

export const REPORTS_TASK = 'report-snapshot';

/**
 * A report may read any table, so this is stale when any has changed. Its `needs` only put it last:
 * it looks at the app as it stands, and is no reason for another task to run.
 */
export function reportsTask(tasks: readonly Task[], files: Fingerprint): ReportsTask {
  const before = tasks.filter(({ kind }) => kind !== 'map');
  return {
    kind: 'reports',
    name: REPORTS_TASK,
    definition: files,
    reads: [...before.flatMap(({ writes }) => writes), LABELS_VIEW],
    writes: [],
    uses: [],
    needs: before.map(({ name }) => name),
  };
}
