import type { ReactNode } from 'react';
import { Empty, Page } from '../../components/index.js';

export default function SearchPage(): ReactNode {
  return (
    <Page title="Search">
      <Empty title="Nothing here yet" />
    </Page>
  );
}
