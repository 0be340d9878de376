import type { ReactNode } from 'react';
import type { Tone } from './badge.js';
import styles from './bars.module.css';
import { formatProbability } from './format.js';
import { Nothing } from './states.js';

interface MeterProps {
  /** From 0 to 1. Without it, the bar shows work of unknown length. */
  readonly value: number | undefined;
  /** Leave it out where text beside the bar says the same. */
  readonly label?: string;
  readonly tone?: Tone;
}

export function Meter({ value, label, tone = 'accent' }: MeterProps): ReactNode {
  const percent = value === undefined ? undefined : 100 * Math.min(1, Math.max(0, value));
  const meaning = label && { role: 'progressbar', 'aria-label': label, 'aria-valuenow': percent };
  return (
    <span className={styles.track} data-tone={tone} {...meaning}>
      <span
        className={percent === undefined ? styles.endless : styles.fill}
        style={percent === undefined ? undefined : { width: `${percent}%` }}
      />
    </span>
  );
}

export function ProbabilityBar({ value }: { value: number | null | undefined }): ReactNode {
  if (value === null || value === undefined) return <Nothing />;
  return (
    <span className={styles.probability}>
      <span className="numeric">{formatProbability(value)}</span>
      <Meter value={value} tone={value >= 0.5 ? 'accent' : 'neutral'} />
    </span>
  );
}
