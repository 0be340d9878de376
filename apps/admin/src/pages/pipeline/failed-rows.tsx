import { keepPreviousData } from '@tanstack/react-query';
import { CircleCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useApi, useApp } from '../../api/index.js';
import { Button, Code, Empty, formatCount, Loaded, Row, Stack } from '../../components/index.js';
import styles from './panel.module.css';

const PAGE = 20;

export function FailedRows({ task }: { task: string }): ReactNode {
  const [offset, setOffset] = useState(0);
  const query = useApi(
    'listFailedRows',
    { app: useApp(), task, limit: PAGE, offset },
    { placeholderData: keepPreviousData },
  );
  return (
    <Loaded query={query}>
      {({ total, rows }) =>
        total === 0 ? (
          <Empty icon={CircleCheck} title="No row has failed">
            A row that the function fails on is set aside, and shown here with its error.
          </Empty>
        ) : (
          <Stack className={styles.padded}>
            {rows.map(({ row, error }, index) => (
              <section key={index} className={styles.section}>
                <h3>
                  Row {formatCount(offset + index + 1)} of {formatCount(total)}
                </h3>
                <Code wrap>{row}</Code>
                <pre className={styles.error}>{error}</pre>
              </section>
            ))}
            {(total > PAGE || offset > 0) && (
              <Row spread>
                <Button small disabled={offset === 0} onClick={() => setOffset(offset - PAGE)}>
                  Previous
                </Button>
                <Button
                  small
                  disabled={offset + PAGE >= total}
                  onClick={() => setOffset(offset + PAGE)}
                >
                  Next
                </Button>
              </Row>
            )}
          </Stack>
        )
      }
    </Loaded>
  );
}
