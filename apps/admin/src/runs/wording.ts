import type { Progress, Run } from '#http/api';
import { counted, formatPercent } from '../components/index.js';

export function describeProgress(progress: Progress | null | undefined): string {
  if (!progress) return 'running';
  const done = counted(progress.done, progress.unit.replace(/s$/, ''));
  return progress.fraction === undefined ? done : `${formatPercent(progress.fraction)} · ${done}`;
}

export const describeTargets = ({ targets, redo }: Pick<Run, 'targets'> & Partial<Run>): string =>
  targets.length === 0 ? 'The whole app' : `${redo ? 'Redo ' : ''}${targets.join(', ')}`;

export const describeOrigin = ({ schedule, local }: Run): string =>
  schedule ? `Schedule ${schedule}` : local ? 'Terminal' : 'On request';

/** Removes the `error: ` that a summary has for the terminal. */
export const withoutPrefix = (summary: string): string => summary.replace(/^error: /, '');

export const firstLine = (text: string): string => withoutPrefix(text).split('\n')[0];
