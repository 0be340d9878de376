import { lazy, type ReactNode } from 'react';
import { Navigate, Route, Routes } from 'react-router';
import { AppList } from './app-list.js';
import { Frame, NoSuchPage } from './frame.js';

/** By their path under /apps/:app. Each is fetched when it is first shown, and routes what lies below it. */
const PAGES = {
  pipeline: lazy(() => import('../pages/pipeline/index.js')),
  search: lazy(() => import('../pages/search/index.js')),
  facts: lazy(() => import('../pages/fact/index.js')),
  labelling: lazy(() => import('../pages/labelling/index.js')),
  quality: lazy(() => import('../pages/quality/index.js')),
  reports: lazy(() => import('../pages/reports/index.js')),
  operations: lazy(() => import('../pages/operations/index.js')),
};

export function Pages(): ReactNode {
  return (
    <Routes>
      <Route path="apps/:app" element={<Frame />}>
        <Route index element={<Navigate to="pipeline" replace />} />
        {Object.entries(PAGES).map(([path, Content]) => (
          <Route key={path} path={`${path}/*`} element={<Content />} />
        ))}
        <Route path="*" element={<NoSuchPage />} />
      </Route>
      <Route element={<Frame />}>
        <Route index element={<AppList />} />
        <Route path="*" element={<Navigate to="/" replace />} />
      </Route>
    </Routes>
  );
}
