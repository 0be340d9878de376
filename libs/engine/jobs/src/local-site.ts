import { TASK_QUEUE } from './jobs.js';
import type { Site, Workspace } from './workspace.js';

/** One app in its own folder, and this process as its only worker, whatever tags it asks for. */
export function localSite(workspace: Workspace): Site {
  return {
    processes: workspace.processes,
    // There is nobody else to give a job to, so a laptop that sleeps should keep it.
    lease: 7 * 24 * 3600,
    worker: { id: 'local', tags: [] },
    withWorkspace: (_, work) => work(workspace),
    queueFor: () => TASK_QUEUE,
    slots: () => Promise.resolve(workspace.processes),
  };
}
