import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { SearchHit, SearchResults } from '#review/results';
import { useApp } from '../../api/index.js';
import { ProbabilityBar, Row, Table, type Column } from '../../components/index.js';
import { factPath, LabelBadge, RelatedLinks, Value, VerdictBadge } from '../../facts/index.js';
import styles from './search.module.css';
import { useHitKeys } from './use-hit-keys.js';

const NUMERIC = /^((small|big)int|integer|numeric|real|double precision)$/;

/** Rows that have no text to show. */
export function HitTable({
  relation,
  results,
}: {
  relation: string;
  results: SearchResults;
}): ReactNode {
  const app = useApp();
  useHitKeys();
  const { hits, columns, histogram } = results;
  const own = columns.map(({ name, type }, at): Column<SearchHit> => ({
    header: name,
    numeric: NUMERIC.test(type),
    cell: ({ values }) => (
      <span className={styles.cell} title={values[at] ?? undefined}>
        <Value value={values[at]} />
      </span>
    ),
  }));
  const ofFacts: Column<SearchHit>[] = [
    {
      header: 'Supervision',
      cell: ({ label, verdict }) => (
        <Row gap={6}>
          <VerdictBadge verdict={verdict} />
          <LabelBadge label={label} />
        </Row>
      ),
    },
    {
      header: 'Probability',
      width: 140,
      cell: ({ probability }) => <ProbabilityBar value={probability} />,
    },
    {
      header: 'Reasons',
      hideHeader: true,
      width: 60,
      cell: ({ key, title }) => (
        <Link data-hit to={factPath(app, relation, key)} aria-label={`Why ${title}`}>
          Why
        </Link>
      ),
    },
  ];
  const related: Column<SearchHit> = {
    header: 'Related rows',
    cell: ({ links }) => <RelatedLinks links={links} />,
  };
  return (
    <Table
      label="Results"
      linked={histogram !== null}
      rows={hits}
      columns={[
        ...own,
        ...(histogram ? ofFacts : []),
        ...(hits.some(({ links }) => links.length > 0) ? [related] : []),
      ]}
    />
  );
}
