import { SearchX } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { PlannedTask, Run } from '#http/api';
import { appPath } from '../../api/index.js';
import { Empty, Row, SearchInput, Time, useKeys } from '../../components/index.js';
import {
  StatusBadge,
  StatusIcon,
  STATUSES,
  Took,
  withoutPrefix,
  type Status,
} from '../../runs/index.js';
import styles from './panel.module.css';
import { kindOf } from './task-kinds.js';
import { noteOn, statusOf } from './task-look.js';
import { shortName } from './task-names.js';

/** Tasks that need the user's attention come first. */
const ORDER: Status[] = ['failed', 'running', 'stale', 'maybe', 'pinned', 'fresh', 'not-needed'];

/** A longer note gets a line of its own. */
const NOTE_BESIDE_NAME = 20;

function LatestRun({ run }: { run: Run }): ReactNode {
  return (
    <div className={styles.latest}>
      <Row spread>
        <Row>
          <Link to={appPath(run.app, 'operations', 'runs', run.id)}>Run {run.id}</Link>
          <StatusBadge status={run.status} />
        </Row>
        <span className="muted small">
          {run.finishedAt ? <Time at={run.finishedAt} /> : <Took span={run} />}
        </span>
      </Row>
      {run.summary && <p className="muted small">{withoutPrefix(run.summary)}</p>}
    </div>
  );
}

interface TaskListProps {
  /** The tasks that match the search. */
  readonly tasks: readonly PlannedTask[];
  readonly run: Run | undefined;
  readonly search: string;
  readonly onSearch: (text: string) => void;
  readonly onChoose: (name: string) => void;
}

export function TaskList({ tasks, run, search, onSearch, onChoose }: TaskListProps): ReactNode {
  const field = useRef<HTMLInputElement>(null);
  useKeys({ '/': () => field.current?.focus() });
  const groups = ORDER.map((status) => ({
    status,
    members: tasks.filter((task) => statusOf(task) === status),
  })).filter(({ members }) => members.length > 0);
  return (
    <aside className={styles.panel} aria-label="Tasks">
      <div role="status">{run && <LatestRun run={run} />}</div>
      <SearchInput
        ref={field}
        className={styles.find}
        label="Find a task or relation"
        value={search}
        onChange={({ target }) => onSearch(target.value)}
        onKeyDown={({ key }) =>
          key === 'Enter' && groups.length > 0 && onChoose(groups[0].members[0].name)
        }
      />
      <div className="scrolled">
        {groups.length === 0 && <Empty icon={SearchX} title="No task matches" />}
        {groups.map(({ status, members }) => (
          <section key={status} className={styles.group}>
            <h2>
              <span aria-hidden>
                <StatusIcon status={status} />
              </span>
              {STATUSES[status].label} <span className="muted">{members.length}</span>
            </h2>
            {members.map((task) => {
              const { icon: Icon } = kindOf(task);
              return (
                <button
                  key={task.name}
                  type="button"
                  title={task.name}
                  data-wordy={
                    (status !== 'fresh' && noteOn(task).length > NOTE_BESIDE_NAME) || undefined
                  }
                  onClick={() => onChoose(task.name)}
                >
                  <Icon className="muted" />
                  <span className="truncate">{shortName(task)}</span>
                  <span className={`${styles.note} muted small truncate`}>{noteOn(task)}</span>
                </button>
              );
            })}
          </section>
        ))}
      </div>
    </aside>
  );
}
