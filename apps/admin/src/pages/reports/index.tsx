import { Camera, FileText } from 'lucide-react';
import type { ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import { appPath, useApi, useApp } from '../../api/index.js';
import { Button, Card, Code, Empty, LinkTabs, Loaded, Page } from '../../components/index.js';
import styles from './reports.module.css';
import { SnapshotView } from './snapshot-view.js';
import { Trends } from './trends.js';
import { useSnapshotTaking } from './use-snapshot-taking.js';

const EXAMPLE = `SELECT count(*) AS facts
FROM has_spouse_inference
WHERE expectation >= 0.9`;

export default function ReportsPage(): ReactNode {
  const app = useApp();
  const snapshots = useApi('listSnapshots', { app, limit: 200 });
  const { take, busy } = useSnapshotTaking();
  const any = Boolean(snapshots.data?.length);
  const button = (
    <Button icon={Camera} needs="operator" busy={busy} onClick={take}>
      Take a snapshot
    </Button>
  );
  const links = [
    { to: appPath(app, 'reports'), label: 'Snapshots', end: true },
    { to: appPath(app, 'reports', 'trends'), label: 'Trends' },
  ];
  return (
    <Page
      title="Reports"
      actions={any && button}
      tabs={any && <LinkTabs label="Views" links={links} />}
    >
      <Loaded query={snapshots}>
        {(all) =>
          any ? (
            <Routes>
              <Route index element={<SnapshotView snapshots={all} />} />
              <Route path="trends" element={<Trends />} />
            </Routes>
          ) : (
            <Card flush>
              <Empty title="No snapshots yet" icon={FileText} action={button}>
                <p>
                  Put a query in <code>reports/NAME.sql</code>, or Markdown with queries in{' '}
                  <code>reports/NAME.md</code>. Each run then ends with a snapshot, and its numbers
                  become trends.
                </p>
                <div className={styles.example}>
                  <Code language="sql">{EXAMPLE}</Code>
                </div>
              </Empty>
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}
