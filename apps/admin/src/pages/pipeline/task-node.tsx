import { Handle, Position, type Node, type NodeProps } from '@xyflow/react';
import { memo, type ReactNode } from 'react';
import type { PlannedTask } from '#http/api';
import { formatPercent, formatShort, Meter } from '../../components/index.js';
import { StatusIcon, STATUSES } from '../../runs/index.js';
import styles from './graph.module.css';
import { kindOf } from './task-kinds.js';
import { noteOn, rowsOf, statusOf } from './task-look.js';
import { isRelation, shortName } from './task-names.js';

export type TaskNodeType = Node<{ task: PlannedTask; chosen: boolean; matches: boolean }, 'task'>;

function figureOf(task: PlannedTask): string | undefined {
  const progress = statusOf(task) === 'running' && task.last?.progress;
  if (progress)
    return progress.fraction === undefined
      ? formatShort(progress.done)
      : formatPercent(progress.fraction);
  const rows = rowsOf(task);
  return rows === undefined ? undefined : formatShort(rows);
}

/** A relation is a box, and any other step a pill. */
export const TaskNode = memo(function TaskNode({
  data: { task, chosen, matches },
}: NodeProps<TaskNodeType>): ReactNode {
  const [status, { icon: Icon }] = [statusOf(task), kindOf(task)];
  const { label, tone } = STATUSES[status];
  const description = [task.name, label, noteOn(task)].filter(Boolean);
  return (
    <>
      <Handle type="target" position={Position.Top} className={styles.handle} />
      <button
        type="button"
        className={styles.node}
        data-task={task.name}
        data-status={status}
        data-tone={tone}
        data-step={!isRelation(task) || undefined}
        data-matches={matches || undefined}
        aria-pressed={chosen}
        title={description.join('\n')}
      >
        <Icon className="muted" />
        <span className={`${styles.name} truncate`}>{shortName(task)}</span>
        <span className={`${styles.rows} muted small numeric`}>{figureOf(task)}</span>
        <StatusIcon status={status} />
        {status === 'running' && (
          <span className={styles.progress}>
            <Meter value={task.last?.progress?.fraction} />
          </span>
        )}
      </button>
      <Handle type="source" position={Position.Bottom} className={styles.handle} />
    </>
  );
});
