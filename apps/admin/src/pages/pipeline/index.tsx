import { ReactFlowProvider } from '@xyflow/react';
import { PanelRightClose, PanelRightOpen, Play, RefreshCw, Workflow, X } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { PlannedTask, Run } from '#http/api';
import { isUnfinished, useApi, useApp, useRecentRuns } from '../../api/index.js';
import {
  Button,
  counted,
  Empty,
  Loaded,
  Page,
  Row,
  Segmented,
  useUrlState,
} from '../../components/index.js';
import { CancelButton, useStartRun } from '../../runs/index.js';
import { Graph } from './graph.js';
import { lineageOf } from './lineage.js';
import styles from './panel.module.css';
import { TaskList } from './task-list.js';
import { statusOf } from './task-look.js';
import { TaskPanel } from './task-panel.js';

const STEPS = [
  { value: '1', label: '1 step' },
  { value: '3', label: '3 steps' },
  { value: 'all', label: 'All' },
];

function summarise(tasks: readonly PlannedTask[]): string {
  const statuses = tasks.map(statusOf);
  const parts = (['running', 'failed', 'stale'] as const).flatMap((status) => {
    const { length } = statuses.filter((other) => other === status);
    return length > 0 ? `${length} ${status}` : [];
  });
  return [counted(tasks.length, 'task'), ...(parts.length > 0 ? parts : ['up to date'])].join(
    ' · ',
  );
}

function Board({ tasks, run }: { tasks: readonly PlannedTask[]; run: Run | undefined }): ReactNode {
  const [name, choose] = useUrlState('task', '');
  const [search, setSearch] = useUrlState('find', '');
  const [root, setRoot] = useUrlState('lineage', '');
  const [steps, setSteps] = useUrlState('steps', '3');
  const [listed, setListed] = useState(true);
  const chosen = tasks.find((task) => task.name === name);
  const [shown, found, matches] = useMemo(() => {
    const lineage =
      tasks.some((task) => task.name === root) && lineageOf(tasks, root, Number(steps) || Infinity);
    const found = tasks.filter((task) =>
      task.name.toLowerCase().includes(search.trim().toLowerCase()),
    );
    const matches = new Set(search.trim() ? found.map((task) => task.name) : []);
    return [lineage ? tasks.filter((task) => lineage.has(task.name)) : tasks, found, matches];
  }, [tasks, root, steps, search]);
  const onChoose = (next: string): void => {
    if (next && !shown.some((task) => task.name === next)) setRoot(next);
    choose(next);
  };
  return (
    <div className={styles.split}>
      <ReactFlowProvider>
        <Graph
          tasks={shown}
          chosen={shown.find((task) => task === chosen)?.name}
          matches={matches}
          onChoose={onChoose}
        >
          <Row>
            {shown !== tasks && (
              <>
                <Button icon={X} aria-pressed title="Show all tasks" onClick={() => setRoot('')}>
                  Lineage: {shown.length} of {tasks.length} tasks
                </Button>
                <Segmented
                  label="How far the lineage goes"
                  value={steps}
                  onChange={setSteps}
                  options={STEPS}
                />
              </>
            )}
            {!chosen && (
              <Button
                small
                icon={listed ? PanelRightClose : PanelRightOpen}
                label={listed ? 'Hide the list' : 'Show the list'}
                onClick={() => setListed(!listed)}
              />
            )}
          </Row>
        </Graph>
      </ReactFlowProvider>
      {chosen ? (
        <TaskPanel
          key={name}
          task={chosen}
          tasks={tasks}
          onChoose={onChoose}
          onlyLineage={root === name}
          onLineage={() => setRoot(root === name ? '' : name)}
        />
      ) : (
        listed && (
          <TaskList
            tasks={found}
            run={run}
            search={search}
            onSearch={setSearch}
            onChoose={onChoose}
          />
        )
      )}
    </div>
  );
}

export default function PipelinePage(): ReactNode {
  const app = useApp();
  const runs = useRecentRuns(app).data ?? [];
  // Runs take turns, so of those that have not finished the oldest is under way.
  const active = runs.findLast(isUnfinished);
  const plan = useApi('getPlan', { app }, { refetchInterval: active ? 750 : 2500 });
  const start = useStartRun();
  // Run keeps its place, so that a second click does not land on Cancel.
  const actions = (
    <>
      {active ? (
        <CancelButton run={active} />
      ) : (
        <Button
          icon={RefreshCw}
          needs="operator"
          title="Run the input scripts again too, and take in what has changed"
          onClick={() => start.mutate({ app, refresh: true })}
        >
          Refresh inputs
        </Button>
      )}
      <Button
        variant="primary"
        icon={Play}
        needs="operator"
        busy={start.isPending || Boolean(active)}
        title="Bring the whole app up to date"
        onClick={() => start.mutate({ app })}
      >
        Run
      </Button>
    </>
  );
  return (
    <Page
      title="Pipeline"
      description={plan.isSuccess && plan.data.length > 0 && summarise(plan.data)}
      actions={actions}
      fill
    >
      <Loaded query={plan} lines={6}>
        {(tasks) =>
          tasks.length > 0 ? (
            <Board tasks={tasks} run={active ?? runs.at(0)} />
          ) : (
            <Empty icon={Workflow} title="This app has no tasks">
              Declare a relation in <code>app.ddlog</code>, and it appears here.
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}
