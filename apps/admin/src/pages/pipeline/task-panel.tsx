import { GitFork, ScrollText, X } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import type { PlannedTask } from '#http/api';
import { useApi, useApp } from '../../api/index.js';
import {
  Badge,
  Button,
  Code,
  Empty,
  formatCount,
  Loaded,
  Row,
  Stack,
  Tabs,
  useKeys,
  useUrlState,
} from '../../components/index.js';
import { RunLog, StatusBadge } from '../../runs/index.js';
import { FailedRows } from './failed-rows.js';
import styles from './panel.module.css';
import { TaskButtons } from './task-buttons.js';
import { kindOf } from './task-kinds.js';
import { statusOf } from './task-look.js';
import { TaskOverview } from './task-overview.js';

type Tab = 'overview' | 'sql' | 'log' | 'failed-rows';

interface TaskPanelProps {
  readonly task: PlannedTask;
  readonly tasks: readonly PlannedTask[];
  /** With '', the panel closes. */
  readonly onChoose: (name: string) => void;
  /** Whether the graph shows only this task's lineage. */
  readonly onlyLineage: boolean;
  readonly onLineage: () => void;
}

export function TaskPanel({
  task,
  tasks,
  onChoose,
  onlyLineage,
  onLineage,
}: TaskPanelProps): ReactNode {
  const app = useApp();
  const { name, last } = task;
  const hasRows = task.kind === 'udf';
  const details = useApi('getTask', { app, task: name }, { refetchInterval: 3000 });
  const failed = useApi('listFailedRows', { app, task: name, limit: 1 }, { enabled: hasRows }).data
    ?.total;
  const tabs: { value: Tab; label: ReactNode }[] = [
    { value: 'overview', label: 'Overview' },
    ...(details.data?.sql.length ? [{ value: 'sql' as const, label: 'SQL' }] : []),
    { value: 'log', label: 'Log' },
    ...(hasRows
      ? [
          {
            value: 'failed-rows' as const,
            label: (
              <>Failed rows {Boolean(failed) && <Badge tone="bad">{formatCount(failed!)}</Badge>}</>
            ),
          },
        ]
      : []),
  ];
  const [wanted, setTab] = useUrlState<Tab>('tab', 'overview');
  const tab = tabs.some(({ value }) => value === wanted) ? wanted : 'overview';
  const { icon: Icon, label } = kindOf(task);

  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current!.focus(), []);
  const close = (): void => {
    onChoose('');
    document
      .querySelector<HTMLElement>(`[data-task="${CSS.escape(name)}"]`)
      ?.focus({ preventScroll: true });
  };
  useKeys({ Escape: close });

  return (
    <aside className={styles.panel} aria-label={name}>
      <div className={styles.header}>
        <div className={styles.title}>
          <h2 ref={heading} tabIndex={-1}>
            {name}
          </h2>
          <Button small variant="ghost" icon={X} label="Close" onClick={close} />
        </div>
        <Row gap={6} className="muted small">
          <Icon />
          {label}
        </Row>
        <Row spread className={styles.buttons}>
          <StatusBadge status={statusOf(task)} />
          <Row gap={6}>
            <Button
              small
              icon={GitFork}
              label="Show only its lineage"
              aria-pressed={onlyLineage}
              onClick={onLineage}
            />
            <TaskButtons task={task} />
          </Row>
        </Row>
        <Tabs label="About the task" value={tab} onChange={setTab} options={tabs} />
      </div>
      <div className="scrolled" role="tabpanel" aria-label={tab} tabIndex={0}>
        {tab === 'overview' && (
          <Loaded query={details}>
            {(data) => (
              <TaskOverview task={task} tasks={tasks} details={data} onChoose={onChoose} />
            )}
          </Loaded>
        )}
        {tab === 'sql' && (
          <Stack gap={8} className={styles.padded}>
            {details.data?.sql.map((sql, index) => (
              <Code key={index} language="sql" wrap>
                {sql}
              </Code>
            ))}
          </Stack>
        )}
        {tab === 'log' &&
          (last ? (
            <RunLog run={last.run} task={name} live={last.status === 'running'} />
          ) : (
            <Empty icon={ScrollText} title="It has not run yet" />
          ))}
        {tab === 'failed-rows' && <FailedRows task={name} />}
      </div>
    </aside>
  );
}
