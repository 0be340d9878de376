import { ServerOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Output, Worker } from '#http/api';
import { useApi } from '../../api/index.js';
import {
  Badge,
  Card,
  Columns,
  Empty,
  formatCount,
  Loaded,
  Meter,
  Row,
  Stat,
  Table,
  type Column,
} from '../../components/index.js';
import { OperationsPage } from './operations-page.js';
import styles from './operations.module.css';

type Queue = Output<'listQueues'>[number];

function WorkerState({ worker: { draining, busy } }: { worker: Worker }): ReactNode {
  if (draining) return <Badge tone="warn">Draining</Badge>;
  return busy > 0 ? <Badge tone="accent">Busy</Badge> : <Badge>Idle</Badge>;
}

const WORKER_COLUMNS: Column<Worker>[] = [
  {
    header: 'Worker',
    sortBy: ({ id }) => id,
    cell: ({ id }) => <span className="mono">{id}</span>,
  },
  { header: 'State', cell: (worker) => <WorkerState worker={worker} /> },
  {
    header: 'Queues',
    cell: ({ queues }) => (
      <Row gap={4}>
        {queues.map((name) => (
          <Badge key={name}>{name}</Badge>
        ))}
      </Row>
    ),
  },
  {
    header: 'Jobs now',
    sortBy: ({ busy }) => busy,
    cell: ({ busy, slots }) => (
      <div className={styles.measure}>
        <span className="numeric">
          {busy} of {slots}
        </span>
        <Meter value={busy / slots} />
      </div>
    ),
  },
  {
    header: 'Jobs done',
    numeric: true,
    sortBy: ({ jobsDone }) => jobsDone,
    cell: ({ jobsDone }) => formatCount(jobsDone),
  },
];

function queueColumns(workers: readonly Worker[] | undefined): Column<Queue>[] {
  const servers = ({ name, waiting }: Queue): ReactNode => {
    const count = workers?.filter(
      ({ queues, draining }) => queues.includes(name) && !draining,
    ).length;
    // No worker serves this queue: the controller does.
    if (name === 'schedules') return <span className="muted">the controller</span>;
    return count === 0 && waiting > 0 ? <Badge tone="bad">No worker</Badge> : count;
  };
  return [
    { header: 'Queue', cell: ({ name }) => name },
    { header: 'Waiting', numeric: true, cell: ({ waiting }) => formatCount(waiting) },
    { header: 'Active', numeric: true, cell: ({ active }) => formatCount(active) },
    { header: 'Workers', numeric: true, cell: servers },
  ];
}

export function Workers(): ReactNode {
  const workers = useApi('listWorkers', {}, { refetchInterval: 1500 });
  const queues = useApi('listQueues', {}, { refetchInterval: 1500 });
  const total = <Item,>(
    items: readonly Item[] | undefined,
    count: (item: Item) => number,
  ): string => (items ? formatCount(items.reduce((sum, item) => sum + count(item), 0)) : '–');
  const empty = (
    <Empty icon={ServerOff} title="No worker is up">
      Runs wait until you start <code>deepdive worker</code> and{' '}
      <code>deepdive inference-worker</code>.
    </Empty>
  );
  return (
    <OperationsPage>
      <Columns least={160}>
        <Stat label="Workers" value={total(workers.data, () => 1)} />
        <Stat label="Slots" value={total(workers.data, ({ slots }) => slots)} />
        <Stat label="Jobs active" value={total(queues.data, ({ active }) => active)} />
        <Stat label="Jobs waiting" value={total(queues.data, ({ waiting }) => waiting)} />
      </Columns>
      <Card flush title="Workers" description="All of this controller's apps share them.">
        <Loaded query={workers} lines={2}>
          {(rows) => (
            <Table
              label="Workers"
              columns={WORKER_COLUMNS}
              rows={rows}
              rowKey={({ id }) => id}
              empty={empty}
            />
          )}
        </Loaded>
      </Card>
      <Card flush title="Queues">
        <Loaded query={queues} lines={2}>
          {(rows) => (
            <Table
              label="Queues"
              columns={queueColumns(workers.data)}
              rows={rows}
              rowKey={({ name }) => name}
            />
          )}
        </Loaded>
      </Card>
    </OperationsPage>
  );
}
