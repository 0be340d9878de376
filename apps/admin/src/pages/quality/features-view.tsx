import { keepPreviousData } from '@tanstack/react-query';
import { Scale } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Features } from '#review/results';
import { useApi, useApp } from '../../api/index.js';
import {
  Card,
  Columns,
  counted,
  Empty,
  formatCount,
  Loaded,
  Meter,
  Row,
  Segmented,
  signed,
  Table,
  useUrlState,
  type Column,
} from '../../components/index.js';
import { searchPath } from '../../facts/index.js';
import styles from './quality.module.css';

const LIMITS = ['20', '50', '200'];

interface SideProps {
  readonly relation: string;
  readonly features: Features;
  readonly side: 'positive' | 'negative';
}

const labelColumn = (
  header: string,
  count: 'positives' | 'negatives',
): Column<Features['positive'][number]> => ({
  header,
  numeric: true,
  sortBy: (feature) => feature[count],
  cell: (feature) => formatCount(feature[count]),
});

function Side({ relation, features, side }: SideProps): ReactNode {
  const app = useApp();
  const all = [...features.positive, ...features.negative];
  const most = Math.max(...all.map(({ weight }) => Math.abs(weight)));
  const named = new Set(all.map(({ rule }) => rule)).size > 1;
  // Under `@votes` no rule need label any fact.
  const isLabelled = all.some(({ positives, negatives }) => positives + negatives > 0);
  const title = side === 'positive' ? 'Strongest for' : 'Strongest against';
  return (
    <Card flush title={title}>
      <Table
        linked
        label={title}
        rows={features[side]}
        empty={<Empty icon={Scale} title={`No weight is ${side}`} />}
        columns={[
          {
            header: 'Feature',
            cell: ({ rule, feature, query }) => (
              <div className={styles.name}>
                <Link to={searchPath(app, relation, { filter: query })}>
                  {feature.trim() || rule}
                </Link>
                {named && feature.trim() && <div className="muted small">{rule}</div>}
              </div>
            ),
          },
          {
            header: 'Weight',
            sortBy: ({ weight }) => weight,
            cell: ({ weight }) => (
              <span className={styles.measure}>
                <span className="numeric">{signed(weight)}</span>
                <Meter value={Math.abs(weight) / most} tone={weight > 0 ? 'good' : 'bad'} />
              </span>
            ),
          },
          {
            header: 'Facts',
            numeric: true,
            sortBy: ({ facts }) => facts,
            cell: ({ facts }) => formatCount(facts),
          },
          ...(isLabelled
            ? [labelColumn('True', 'positives'), labelColumn('False', 'negatives')]
            : []),
        ]}
      />
    </Card>
  );
}

export function FeaturesView({ relation }: { relation: string }): ReactNode {
  const [chosen, setLimit] = useUrlState('top', LIMITS[0]);
  const limit = LIMITS.includes(chosen) ? chosen : LIMITS[0];
  const query = useApi(
    'getFeatures',
    { app: useApp(), relation, limit: Number(limit) },
    { placeholderData: keepPreviousData },
  );
  return (
    <Loaded query={query} lines={8}>
      {(features) =>
        features.learned === 0 ? (
          <Empty icon={Scale} title="No weight is learned">
            A rule with <code>@weight(feature)</code> learns one for each feature.
          </Empty>
        ) : (
          <>
            <Row spread gap={16}>
              <p className="muted small">
                Of {counted(features.learned, 'learned weight')}, with the facts that have each and
                any labels that rules give those.
              </p>
              <Segmented
                label="How many"
                value={limit}
                onChange={setLimit}
                options={LIMITS.map((value) => ({ value, label: `Top ${value}` }))}
              />
            </Row>
            <Columns least={480} className={styles.top}>
              <Side relation={relation} features={features} side="positive" />
              <Side relation={relation} features={features} side="negative" />
            </Columns>
          </>
        )
      }
    </Loaded>
  );
}
