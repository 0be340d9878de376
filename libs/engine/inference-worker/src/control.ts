import type { JobContext } from '#engine/jobs';
import type { Control } from '#solvers/sampler';

/** How a job's sampler is given its threads, is cancelled, and reports progress. */
export function samplerControl({ workspace, signal, progress }: JobContext): Control {
  return {
    threads: workspace.processes,
    signal,
    onProgress: (done, total) => progress({ unit: 'epochs', done, fraction: done / total }),
  };
}
