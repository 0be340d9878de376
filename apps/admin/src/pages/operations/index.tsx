import type { ReactNode } from 'react';
import { Navigate, Route, Routes } from 'react-router';
import { appPath, useApp } from '../../api/index.js';
import { RunHistory } from './run-history.js';
import { RunPage } from './run-page.js';
import { Schedules } from './schedules.js';
import { Workers } from './workers.js';

export default function OperationsPages(): ReactNode {
  return (
    <Routes>
      <Route path="runs" element={<RunHistory />} />
      <Route path="runs/:id" element={<RunPage />} />
      <Route path="schedules" element={<Schedules />} />
      <Route path="workers" element={<Workers />} />
      <Route path="*" element={<Navigate to={appPath(useApp(), 'operations', 'runs')} replace />} />
    </Routes>
  );
}
