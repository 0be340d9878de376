import type { ReactNode } from 'react';
import type { Run, RunTask } from '#http/api';
import { formatDuration, useNow } from '../../components/index.js';
import { describeProgress, firstLine, lengthOf, StatusIcon, STATUSES } from '../../runs/index.js';
import styles from './timeline.module.css';

const STEPS_IN_SECONDS = [
  0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600,
];
const MOST_TICKS = 7;

function ticksUpTo(seconds: number): { second: number; label: string }[] {
  const step =
    STEPS_IN_SECONDS.find((each) => seconds / each <= MOST_TICKS) ??
    3600 * Math.ceil(seconds / 3600 / MOST_TICKS);
  const [size, unit] = step >= 3600 ? [3600, 'h'] : step >= 60 ? [60, 'min'] : [1, 's'];
  return Array.from({ length: Math.ceil(seconds / step) }, (_, index) => ({
    second: index * step,
    label: `${Number(((index * step) / size).toFixed(2))} ${unit}`,
  }));
}

interface TimelineProps {
  readonly run: Run;
  readonly tasks: readonly RunTask[];
  readonly chosen: string;
  readonly onChoose: (name: string) => void;
}

/** A bar for each task, from its start to its end. */
export function Timeline({ run, tasks, chosen, onChoose }: TimelineProps): ReactNode {
  const now = useNow(!run.finishedAt && 500);
  const start = Date.parse(run.startedAt ?? run.createdAt);
  const offsetOf = (task: RunTask): number => Date.parse(task.startedAt) - start;
  const total = Math.max(
    1,
    lengthOf(run, now),
    ...tasks.map((task) => offsetOf(task) + lengthOf(task, now)),
  );
  const share = (ms: number): string => `${(100 * ms) / total}%`;
  const ticks = ticksUpTo(total / 1000);
  return (
    <div
      className={styles.timeline}
      style={{ '--tick': share(1000 * (ticks.at(1)?.second ?? total)) } as object}
    >
      <div className={styles.axis} aria-hidden>
        <span>Task</span>
        <span className={styles.ticks}>
          {ticks.map(({ second, label }) => (
            <span key={second} style={{ left: share(1000 * second) }}>
              {label}
            </span>
          ))}
        </span>
        <span className={styles.took}>Took</span>
        <span>Outcome</span>
      </div>
      {tasks.map((task) => {
        const { name, status, outcome, progress, workers, reasons } = task;
        const words = status === 'running' ? describeProgress(progress) : firstLine(outcome ?? '');
        const title = [
          name,
          words,
          `Why: ${reasons.join('; ')}`,
          workers.length > 0 && `On ${workers.join(', ')}`,
        ];
        return (
          <button
            key={`${name} ${task.startedAt}`}
            type="button"
            className={styles.task}
            aria-pressed={name === chosen}
            title={title.filter(Boolean).join('\n')}
            onClick={() => onChoose(name === chosen ? '' : name)}
          >
            <span className={styles.name}>
              <StatusIcon status={status} />
              <span className="truncate">{name}</span>
            </span>
            <span className={styles.track}>
              <span
                data-tone={STATUSES[status].tone}
                style={{ left: share(offsetOf(task)), width: share(lengthOf(task, now)) }}
              />
            </span>
            <span className={`${styles.took} numeric`}>{formatDuration(lengthOf(task, now))}</span>
            <span className="muted small truncate">{words}</span>
          </button>
        );
      })}
    </div>
  );
}
