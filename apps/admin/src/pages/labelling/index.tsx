import type { ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import { Overview } from './overview.js';
import { SamplePage } from './sample-page.js';

export default function LabellingPages(): ReactNode {
  return (
    <Routes>
      <Route index element={<Overview />} />
      <Route path=":sample" element={<SamplePage />} />
    </Routes>
  );
}
