import { keepPreviousData } from '@tanstack/react-query';
import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Run } from '#http/api';
import { appPath, useApi, useApp } from '../../api/index.js';
import {
  Button,
  Card,
  Empty,
  Loaded,
  Meter,
  Row,
  Table,
  Time,
  useNow,
  useUrlState,
  type Column,
} from '../../components/index.js';
import {
  describeOrigin,
  describeTargets,
  firstLine,
  lengthOf,
  PipelineButton,
  StatusBadge,
  STATUSES,
  Took,
} from '../../runs/index.js';
import { OperationsPage } from './operations-page.js';
import styles from './operations.module.css';

const PAGE = 25;

function RunTable({ runs }: { runs: readonly Run[] }): ReactNode {
  const now = useNow(1000);
  const longest = Math.max(1, ...runs.map((run) => lengthOf(run, now)));
  const columns: Column<Run>[] = [
    {
      header: 'Run',
      cell: ({ app, id }) => (
        <Link className="numeric" to={appPath(app, 'operations', 'runs', id)}>
          Run {id}
        </Link>
      ),
    },
    { header: 'Status', cell: ({ status }) => <StatusBadge status={status} /> },
    {
      header: 'What',
      width: '50%',
      cell: (run) => (
        <div className={styles.what}>
          <p className="truncate">{describeTargets(run)}</p>
          <p className="muted small truncate">{firstLine(run.summary ?? '')}</p>
        </div>
      ),
    },
    { header: 'From', cell: (run) => <span className="numeric">{describeOrigin(run)}</span> },
    { header: 'Started', cell: ({ startedAt, createdAt }) => <Time at={startedAt ?? createdAt} /> },
    {
      header: 'Took',
      cell: (run) => (
        <div className={styles.measure}>
          <Took span={run} />
          <Meter value={lengthOf(run, now) / longest} tone={STATUSES[run.status].tone} />
        </div>
      ),
    },
  ];
  return <Table label="Runs" columns={columns} rows={runs} rowKey={({ id }) => id} linked />;
}

export function RunHistory(): ReactNode {
  const app = useApp();
  const [before, setBefore] = useUrlState('before', '');
  const query = useApi(
    'listRuns',
    { app, before: Number(before) || undefined, limit: PAGE + 1 },
    { refetchInterval: 2000, placeholderData: keepPreviousData },
  );
  const older = query.data && query.data.length > PAGE && query.data[PAGE - 1].id;
  return (
    <OperationsPage>
      <Card flush>
        <Loaded query={query}>
          {(runs) =>
            runs.length > 0 ? (
              <RunTable runs={runs.slice(0, PAGE)} />
            ) : (
              <Empty icon={History} title="No runs yet" action={<PipelineButton />}>
                Start one from the pipeline, or with <code>deepdive run</code>.
              </Empty>
            )
          }
        </Loaded>
      </Card>
      {(before || older) && (
        <Row spread>
          <Button disabled={!before} onClick={() => setBefore('', { push: true })}>
            Newest
          </Button>
          <Button disabled={!older} onClick={() => setBefore(String(older), { push: true })}>
            Older
          </Button>
        </Row>
      )}
    </OperationsPage>
  );
}
