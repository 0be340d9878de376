import type { ReactNode } from 'react';
import { Empty, Page } from '../../components/index.js';

export default function OperationsPage(): ReactNode {
  return (
    <Page title="Operations">
      <Empty title="Nothing here yet" />
    </Page>
  );
}
