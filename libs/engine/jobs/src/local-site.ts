import { TASK_QUEUE } from './jobs.js';
import type { Site, Workspace } from './workspace.js';

/** A local run: one app in its own folder, and this process as the only worker, for every tag. */
export function localSite(workspace: Workspace): Site {
  return {
    processes: workspace.processes,
    // No other worker could take over a job, so its lease should outlast a laptop's sleep.
    lease: 7 * 24 * 3600,
    worker: { id: 'local', tags: [] },
    withWorkspace: (_, work) => work(workspace),
    queueFor: () => TASK_QUEUE,
    slots: () => Promise.resolve(workspace.processes),
  };
}
