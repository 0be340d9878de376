import type { ReactNode } from 'react';
import { Empty, Page } from '../../components/index.js';

export default function ReportsPage(): ReactNode {
  return (
    <Page title="Reports">
      <Empty title="Nothing here yet" />
    </Page>
  );
}
