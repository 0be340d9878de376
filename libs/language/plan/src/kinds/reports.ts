import { fileParts } from '../fingerprint.js';
import { LABELS_VIEW, REPORTS_TASK } from '../names.js';
import type { TaskBase, TaskKind } from '../task-kind.js';

/**
 * Takes a snapshot of the app's own reports. A report may read any table, so this is stale when any
 * has changed. Its `needs` only put it last: it is no reason for another task to run.
 */
export interface ReportsTask extends TaskBase {
  readonly kind: 'reports';
}

export const reports: TaskKind<ReportsTask, 'worker'> = {
  runsOn: 'worker',
  makes: 'result',
  appFiles: () => 'code',
  plan({ reportFiles = {} }, earlier) {
    if (Object.keys(reportFiles).length === 0) return [];
    return [
      {
        kind: 'reports',
        name: REPORTS_TASK,
        definition: fileParts(reportFiles),
        reads: [...earlier.flatMap(({ writes }) => writes), LABELS_VIEW],
        writes: [],
        uses: [],
        needs: earlier.map(({ name }) => name),
      },
    ];
  },
};
