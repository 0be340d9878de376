import { Hourglass, RotateCcw, Workflow, X } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { Navigate, useNavigate, useParams } from 'react-router';
import type { Run } from '#http/api';
import { appPath, isUnfinished, useApi, useApp } from '../../api/index.js';
import {
  Button,
  Card,
  Code,
  Empty,
  LinkButton,
  Loaded,
  Notice,
  Page,
  SearchInput,
  Time,
  useUrlState,
} from '../../components/index.js';
import {
  CancelButton,
  describeOrigin,
  describeTargets,
  RunLog,
  StatusBadge,
  STATUSES,
  taskPath,
  Took,
  useStartRun,
  withoutPrefix,
} from '../../runs/index.js';
import { Timeline } from './timeline.js';

function RunDetails({ run }: { run: Run }): ReactNode {
  const { id, app, status, summary } = run;
  const live = isUnfinished(run);
  const tasks = useApi('listTasks', { id }, { refetchInterval: live && 750 });
  const [task, setTask] = useUrlState('task', '');
  const [filter, setFilter] = useUrlState('find', '');
  const log = useRef<HTMLDivElement>(null);
  const choose = (name: string): void => {
    setTask(name);
    if (name) log.current!.scrollIntoView({ block: 'nearest' });
  };
  const logActions = (
    <>
      {task && (
        <LinkButton icon={Workflow} to={taskPath(app, task)}>
          Show in the pipeline
        </LinkButton>
      )}
      {task && (
        <Button icon={X} onClick={() => setTask('')}>
          All tasks
        </Button>
      )}
      <SearchInput
        label="Find in the log"
        value={filter}
        onChange={({ target }) => setFilter(target.value)}
      />
    </>
  );
  return (
    <>
      {summary && (
        <Notice tone={STATUSES[status].tone}>
          {summary.includes('\n') ? <Code wrap>{summary}</Code> : withoutPrefix(summary)}
        </Notice>
      )}
      <Card flush>
        <Loaded query={tasks}>
          {(begun) =>
            begun.length > 0 ? (
              <Timeline run={run} tasks={begun} chosen={task} onChoose={choose} />
            ) : (
              <Empty icon={Hourglass} title={live ? 'No task has begun yet' : 'No task ran'} />
            )
          }
        </Loaded>
      </Card>
      <div ref={log}>
        <Card flush title={task ? `Log of ${task}` : 'Log'} actions={logActions}>
          <RunLog run={id} task={task || undefined} live={live} filter={filter} />
        </Card>
      </div>
    </>
  );
}

function RunAgain({ run: { app, targets } }: { run: Run }): ReactNode {
  const start = useStartRun();
  const navigate = useNavigate();
  const onSuccess = ({ id }: Run): void => void navigate(appPath(app, 'operations', 'runs', id));
  return (
    <Button
      icon={RotateCcw}
      needs="operator"
      busy={start.isPending}
      title="Bring the same targets up to date"
      onClick={() => start.mutate({ app, targets }, { onSuccess })}
    >
      Run again
    </Button>
  );
}

export function RunPage(): ReactNode {
  const app = useApp();
  const { id } = useParams();
  const query = useApi(
    'getRun',
    { id: Number(id) },
    { refetchInterval: ({ state }) => (state.data && isUnfinished(state.data) ? 750 : false) },
  );
  const run = query.data;
  if (run && run.app !== app)
    return <Navigate to={appPath(run.app, 'operations', 'runs', run.id)} replace />;
  const description = run && (
    <>
      <StatusBadge status={run.status} />
      <span className="truncate">
        {describeTargets(run)} · {describeOrigin(run)} ·{' '}
        <Time at={run.startedAt ?? run.createdAt} /> · <Took span={run} />
      </span>
    </>
  );
  return (
    <Page
      title={`Run ${id}`}
      crumbs={[{ label: 'Operations', to: appPath(app, 'operations', 'runs') }]}
      description={description}
      actions={run && (isUnfinished(run) ? <CancelButton run={run} /> : <RunAgain run={run} />)}
    >
      <Loaded query={query}>{(found) => <RunDetails key={found.id} run={found} />}</Loaded>
    </Page>
  );
}
