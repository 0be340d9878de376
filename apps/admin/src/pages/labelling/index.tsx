import type { ReactNode } from 'react';
import { Empty, Page } from '../../components/index.js';

export default function LabellingPage(): ReactNode {
  return (
    <Page title="Labelling">
      <Empty title="Nothing here yet" />
    </Page>
  );
}
