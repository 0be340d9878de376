import { useState, type ReactNode } from 'react';
import {
  Button,
  counted,
  Nothing,
  Row,
  Segmented,
  Stack,
  Table,
  type Column,
} from '../../components/index.js';
import { ReportChart, type ReportTable } from './report-chart.js';
import styles from './reports.module.css';

const FIRST_ROWS = 20;

const VIEWS = [
  { value: 'chart', label: 'Chart' },
  { value: 'table', label: 'Table' },
] as const;

function columnsOf({ columns }: ReportTable): Column<(string | null)[]>[] {
  return columns.map(({ name, numeric }, at) => ({
    // A query may name two columns alike, or one not at all.
    header:
      name && columns.findIndex((each) => each.name === name) === at ? name : `${name} (${at + 1})`,
    numeric,
    cell: (row) => row[at] ?? <Nothing />,
    sortBy: (row) => (numeric ? Number(row[at] ?? -Infinity) : (row[at] ?? '')),
  }));
}

export function TableBlock({ table, label }: { table: ReportTable; label: string }): ReactNode {
  const { rows, chart, truncated } = table;
  const [view, setView] = useState<'chart' | 'table'>('chart');
  const [whole, setWhole] = useState(false);
  if (rows.length === 0) return <p className="muted">No rows.</p>;
  const charted = chart && view === 'chart';
  const cut = !charted && !whole && rows.length > FIRST_ROWS;
  const columns = columnsOf(table).map((column) =>
    cut || rows.length === 1 ? { ...column, sortBy: undefined } : column,
  );
  return (
    <Stack gap={8}>
      {charted ? (
        <ReportChart table={table} chart={chart} />
      ) : (
        <div className={styles.table}>
          <Table label={label} columns={columns} rows={cut ? rows.slice(0, FIRST_ROWS) : rows} />
        </div>
      )}
      {(chart ?? (cut || truncated)) && (
        <Row>
          {chart && (
            <Segmented
              label={`How to show ${label}`}
              value={view}
              onChange={setView}
              options={VIEWS}
            />
          )}
          {cut && (
            <Button small onClick={() => setWhole(true)}>
              Show all {counted(rows.length, 'row')}
            </Button>
          )}
          {truncated && (
            <span className="muted small">
              Only the first {counted(rows.length, 'row')} were kept.
            </span>
          )}
        </Row>
      )}
    </Stack>
  );
}
