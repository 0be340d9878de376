import { Compass } from 'lucide-react';
import { Suspense, type ReactNode } from 'react';
import { Outlet, useLocation, useParams } from 'react-router';
import { useApi } from '../api/index.js';
import { Empty, LinkButton, Loading, Page } from '../components/index.js';
import { CrashGuard } from './crash-guard.js';
import styles from './frame.module.css';
import { Rail } from './rail.js';
import { RunWatch } from './run-watch.js';

export function NoSuchPage({ what = 'such page' }: { what?: string }): ReactNode {
  return (
    <Page title="Not found">
      <Empty
        icon={Compass}
        title={`There is no ${what}.`}
        action={<LinkButton to="/">Back to the start</LinkButton>}
      />
    </Page>
  );
}

export function Frame(): ReactNode {
  const { app } = useParams();
  const { pathname } = useLocation();
  const apps = useApi('listApps', {}).data?.map(({ name }) => name);
  const unknown = app && apps && !apps.includes(app);
  return (
    <div className={styles.frame}>
      <a href="#page" className={styles.skip}>
        Skip to the page
      </a>
      <Rail app={unknown ? undefined : app} apps={apps ?? []} />
      <main id="page" key={app} className={styles.main} tabIndex={-1}>
        {app && !unknown && <RunWatch />}
        <CrashGuard path={pathname}>
          <Suspense fallback={<Loading />}>
            {unknown ? <NoSuchPage what={`app named ${app}`} /> : <Outlet />}
          </Suspense>
        </CrashGuard>
      </main>
    </div>
  );
}
