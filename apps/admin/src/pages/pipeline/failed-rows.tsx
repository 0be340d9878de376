import { keepPreviousData } from '@tanstack/react-query';
import { CircleCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useApi, useApp } from '../../api/index.js';
import { Code, Empty, formatCount, Loaded, Pager, Stack } from '../../components/index.js';
import styles from './panel.module.css';

const PAGE = 20;

export function FailedRows({ task }: { task: string }): ReactNode {
  const [page, setPage] = useState(1);
  const offset = (page - 1) * PAGE;
  const query = useApi(
    'listFailedRows',
    { app: useApp(), task, limit: PAGE, offset },
    { placeholderData: keepPreviousData },
  );
  // A run may have mended the rows of this page.
  if (page > 1 && query.data?.rows.length === 0) setPage(1);
  return (
    <Loaded query={query}>
      {({ total, rows }) =>
        total === 0 ? (
          <Empty icon={CircleCheck} title="No row has failed">
            A row that the function fails on is set aside, and shown here with its error.
          </Empty>
        ) : (
          <section>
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
            </Stack>
            <Pager page={page} size={PAGE} total={total} onChange={setPage} />
          </section>
        )
      }
    </Loaded>
  );
}
