import { Boxes } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Navigate } from 'react-router';
import type { App } from '#http/api';
import { appPath, useApi } from '../api/index.js';
import { Card, Empty, Loaded, Page, Table, Time, type Column } from '../components/index.js';

const COLUMNS: Column<App>[] = [
  { header: 'App', cell: ({ name }) => <Link to={appPath(name)}>{name}</Link> },
  {
    header: 'Files',
    cell: ({ folder }) => (folder ? <span className="mono">{folder}</span> : 'Submitted'),
  },
  { header: 'Since', cell: ({ submittedAt }) => <Time at={submittedAt} /> },
];

export function AppList(): ReactNode {
  const apps = useApi('listApps', {}, { refetchInterval: 3000 });
  if (apps.data?.length === 1) return <Navigate to={appPath(apps.data[0].name)} replace />;
  const empty = (
    <Empty icon={Boxes} title="No apps yet">
      In an app's folder, run <code>deepdive ui</code>; or, to send it to a fleet,{' '}
      <code>deepdive run</code> with <code>DEEPDIVE_CONTROLLER</code> set.
    </Empty>
  );
  return (
    <Page title="Apps">
      <Card flush>
        <Loaded query={apps}>
          {(rows) => <Table label="Apps" columns={COLUMNS} rows={rows} linked empty={empty} />}
        </Loaded>
      </Card>
    </Page>
  );
}
