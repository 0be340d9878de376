import { useEffect, useRef, type ReactNode } from 'react';
import { isUnfinished, queryClient, useApp, useRecentRuns } from '../api/index.js';
import styles from './frame.module.css';

/**
 * Refetches every page's data when a run ends, and shows a notice while the controller is
 * unreachable.
 */
export function RunWatch(): ReactNode {
  const { data, error } = useRecentRuns(useApp(), { poll: true });
  const ended = data
    ?.filter((run) => !isUnfinished(run))
    .map(({ id }) => id)
    .join();
  const seen = useRef(ended);
  useEffect(() => {
    if (seen.current !== undefined && seen.current !== ended) void queryClient.invalidateQueries();
    seen.current = ended;
  }, [ended]);
  if (error?.status !== 0) return null;
  return (
    <p className={styles.outage} role="alert">
      The controller does not answer, so this page may be out of date. Trying again…
    </p>
  );
}
