import type { ReactNode } from 'react';
import type { Run } from '#http/api';
import { formatDuration, useNow } from '../components/index.js';

type Span = Pick<Run, 'startedAt' | 'finishedAt'>;

export const lengthOf = ({ startedAt, finishedAt }: Span, now: number): number =>
  startedAt ? (finishedAt ? Date.parse(finishedAt) : now) - Date.parse(startedAt) : 0;

/** How long a run or a task took, or has taken so far. */
export function Took({ span }: { span: Span }): ReactNode {
  const now = useNow(!span.finishedAt && 500);
  return (
    <span className="numeric">{span.startedAt ? formatDuration(lengthOf(span, now)) : '–'}</span>
  );
}
