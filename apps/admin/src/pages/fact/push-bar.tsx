import type { ReactNode } from 'react';
import styles from './fact.module.css';

/** A bar to the right of the middle for what is positive, and to the left for what is negative. */
export function PushBar({ value, most }: { value: number; most: number }): ReactNode {
  const width = `${50 * Math.min(1, Math.abs(value) / (most || 1))}%`;
  return (
    <span className={styles.push}>
      <span data-tone={value < 0 ? 'bad' : 'good'} style={{ width }} />
    </span>
  );
}
