import type { ReactNode } from 'react';
import { Empty, Page } from '../../components/index.js';

export default function QualityPage(): ReactNode {
  return (
    <Page title="Quality">
      <Empty title="Nothing here yet" />
    </Page>
  );
}
