import type { ReactNode } from 'react';
import { Empty, Page } from '../../components/index.js';

export default function FactPage(): ReactNode {
  return (
    <Page title="Fact">
      <Empty title="Nothing here yet" />
    </Page>
  );
}
