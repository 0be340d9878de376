import type { ReactNode } from 'react';
import Markdown, { type Components } from 'react-markdown';
import remarkGfm from 'remark-gfm';
import type { SnapshotReport, Trend } from '#http/api';
import { Badge, Card, Code, Failed, Row, Stack, Stat } from '../../components/index.js';
import { describeChange, formatValue } from './values.js';
import styles from './reports.module.css';
import { TableBlock } from './table-block.js';

const MOST_FIGURES = 12;

// A report may quote untrusted text, so images are never loaded. Its headings rank below the card's
// own.
const ELEMENTS: Components = {
  img: ({ alt }) => alt,
  a: ({ href, children }) => (
    <a href={href} rel="noreferrer" target="_blank">
      {children}
    </a>
  ),
  input: ({ checked }) => (checked ? '☑' : '☐'),
  h1: 'h3',
  h2: 'h3',
  h3: 'h4',
};

interface ReportProps {
  readonly report: SnapshotReport;
  readonly snapshot: number;
  /** The trends of this report's values. */
  readonly trends: readonly Trend[];
}

export function ReportView({ report, snapshot, trends }: ReportProps): ReactNode {
  const { title, parameters, blocks, error, log } = report;
  const values = Object.entries(report.values).slice(0, MOST_FIGURES);
  const given = (
    <Row gap={4}>
      {Object.entries(parameters).map(([name, value]) => (
        <Badge key={name}>
          {name} = {value}
        </Badge>
      ))}
    </Row>
  );
  const figures = (
    <div className={styles.figures}>
      {values.map(([name, value]) => {
        const trend = trends.find((each) => each.name === name);
        return (
          <Stat
            key={name}
            label={name}
            value={formatValue(value)}
            note={trend && describeChange(trend, snapshot)}
          />
        );
      })}
    </div>
  );
  // A report that is only one row of numbers is shown as figures, without a table that repeats
  // them.
  const [first] = blocks;
  if (
    blocks.length === 1 &&
    first.kind === 'table' &&
    first.rows.length === 1 &&
    first.columns.length === values.length &&
    first.columns.every(({ name }) => name in report.values)
  ) {
    return (
      <Card title={title} actions={given}>
        {figures}
      </Card>
    );
  }
  return (
    <Stack>
      {values.length > 0 && figures}
      <Card title={title} actions={given}>
        <Stack>
          {error !== null && <Failed error={new Error(`${error}\n`)} />}
          {blocks.map((block, at) =>
            block.kind === 'table' ? (
              <TableBlock key={at} table={block} label={`${title}, part ${at + 1}`} />
            ) : (
              <div key={at} className={styles.prose}>
                <Markdown remarkPlugins={[remarkGfm]} components={ELEMENTS}>
                  {block.text}
                </Markdown>
              </div>
            ),
          )}
          {error === null && blocks.length === 0 && (
            <p className="muted">This report has no text and no table.</p>
          )}
          {log.length > 0 && (
            <details>
              <summary className="muted small">Its log</summary>
              <Code wrap>{log.join('\n')}</Code>
            </details>
          )}
        </Stack>
      </Card>
    </Stack>
  );
}
