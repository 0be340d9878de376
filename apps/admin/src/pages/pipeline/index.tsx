import type { ReactNode } from 'react';
import { Empty, Page } from '../../components/index.js';

export default function PipelinePage(): ReactNode {
  return (
    <Page title="Pipeline">
      <Empty title="Nothing here yet" />
    </Page>
  );
}
