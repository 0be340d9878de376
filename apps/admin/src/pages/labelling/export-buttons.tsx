import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { download, useApp } from '../../api/index.js';
import { Button, Row, toast } from '../../components/index.js';

export function ExportButtons({
  subject,
  sample,
}: {
  subject: string;
  sample?: number;
}): ReactNode {
  const app = useApp();
  const name = `${subject.replace(/[^\w-]+/g, '-')}${sample ? `-sample-${sample}` : ''}-labels`;
  return (
    <Row gap={2} style={{ flexWrap: 'nowrap' }}>
      {(['csv', 'json', 'sql'] as const).map((format) => (
        <Button
          key={format}
          small
          variant="ghost"
          icon={Download}
          title={`Export these labels as ${format.toUpperCase()}`}
          onClick={() =>
            void download(
              'exportLabels',
              { app, subject, format, sample },
              `${name}.${format}`,
            ).catch(toast)
          }
        >
          {format.toUpperCase()}
        </Button>
      ))}
    </Row>
  );
}
