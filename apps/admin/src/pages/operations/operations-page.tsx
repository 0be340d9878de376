import type { ReactNode } from 'react';
import { appPath, useApp } from '../../api/index.js';
import { LinkTabs, Page } from '../../components/index.js';

export function OperationsPage({
  actions,
  children,
}: {
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const app = useApp();
  const links = ['Runs', 'Schedules', 'Workers'].map((label) => ({
    label,
    to: appPath(app, 'operations', label.toLowerCase()),
  }));
  return (
    <Page title="Operations" actions={actions} tabs={<LinkTabs label="Operations" links={links} />}>
      {children}
    </Page>
  );
}
