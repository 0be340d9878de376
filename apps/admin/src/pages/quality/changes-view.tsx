import { keepPreviousData } from '@tanstack/react-query';
import { ArrowRight, Equal } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Changes } from '#review/results';
import { useApi, useApp } from '../../api/index.js';
import {
  Badge,
  Card,
  Empty,
  formatCount,
  formatProbability,
  Loaded,
  Pager,
  Row,
  Segmented,
  Select,
  signed,
  Table,
  useUrlState,
} from '../../components/index.js';
import { factPath, PassageText, VerdictBadge } from '../../facts/index.js';
import styles from './quality.module.css';

type Change = Changes['changes'][number];

const PAGE_SIZE = 20;
const TONES = { appeared: 'good', vanished: 'bad', moved: 'info' } as const;
const KINDS = ['appeared', 'vanished', 'moved'] as const;

interface ChoiceProps {
  readonly label: string;
  readonly value: string;
  readonly choices: readonly string[];
  readonly onChange: (value: string) => void;
}

const Choice = ({ label, value, choices, onChange }: ChoiceProps): ReactNode => (
  <label className={styles.threshold}>
    {label}
    <Select value={value} onChange={({ target }) => onChange(target.value)}>
      {[...new Set([...choices, value])].map((choice) => (
        <option key={choice}>{choice}</option>
      ))}
    </Select>
  </label>
);

function ChangeTable({
  relation,
  changes,
}: {
  relation: string;
  changes: readonly Change[];
}): ReactNode {
  const app = useApp();
  const figure = (value: number | null): ReactNode =>
    value === null ? <span className="muted">none</span> : formatProbability(value);
  return (
    <Table
      label="Changes"
      rows={changes}
      empty={
        <Empty icon={Equal} title="No such change">
          This compares the last two runs that inferred.
        </Empty>
      }
      columns={[
        {
          header: 'Change',
          width: 100,
          cell: ({ change }) => <Badge tone={TONES[change]}>{change}</Badge>,
        },
        {
          header: 'Fact',
          cell: ({ fact, after }) => (
            <div className={styles.name}>
              <b>
                {after === null ? (
                  fact.title
                ) : (
                  <Link to={factPath(app, relation, fact.key)}>{fact.title}</Link>
                )}
              </b>{' '}
              <VerdictBadge verdict={fact.verdict} />
              {fact.passages[0] && <PassageText passage={fact.passages[0]} />}
            </div>
          ),
        },
        {
          header: 'Probability',
          numeric: true,
          cell: ({ before, after }) => (
            <span className={styles.move}>
              {figure(before)} <ArrowRight className="muted" aria-label="to" /> {figure(after)}
            </span>
          ),
        },
        {
          header: 'By',
          numeric: true,
          cell: ({ before, after }) =>
            before !== null && after !== null && signed(after - before, 3),
        },
      ]}
    />
  );
}

export function ChangesView({ relation }: { relation: string }): ReactNode {
  const [kind, setKind] = useUrlState('change', 'all');
  const [above, setAbove] = useUrlState('above', '0');
  const [moved, setMoved] = useUrlState('moved', '0.05');
  const [pageText, setPage] = useUrlState('page', '1');
  const page = Math.max(1, Math.floor(Number(pageText)) || 1);
  const change = KINDS.find((each) => each === kind);
  const query = useApi(
    'getChanges',
    {
      app: useApp(),
      relation,
      change,
      above: Number(above),
      moved: Number(moved),
      limit: PAGE_SIZE,
      offset: (page - 1) * PAGE_SIZE,
    },
    { placeholderData: keepPreviousData },
  );
  const anew = (set: (value: string) => void) => (value: string) => {
    set(value);
    setPage('1');
  };
  return (
    <Loaded query={query} lines={8}>
      {({ first, counts, changes }) => {
        if (first) {
          return (
            <Empty icon={Equal} title="Nothing to compare with yet">
              These are the first probabilities. After the next run, this lists what it changed.
            </Empty>
          );
        }
        const totals = { all: counts.appeared + counts.vanished + counts.moved, ...counts };
        return (
          <>
            <Row spread gap={16}>
              <Segmented
                label="Kind of change"
                value={change ?? 'all'}
                onChange={anew(setKind)}
                options={Object.entries(totals).map(([value, count]) => ({
                  value,
                  label: `${formatCount(count)} ${value === 'all' ? 'in all' : value}`,
                }))}
              />
              <Row gap={16}>
                <Choice
                  label="Probability from"
                  value={above}
                  choices={['0', '0.5', '0.7', '0.9']}
                  onChange={anew(setAbove)}
                />
                <Choice
                  label="Moved by"
                  value={moved}
                  choices={['0.001', '0.01', '0.05', '0.1', '0.25']}
                  onChange={anew(setMoved)}
                />
              </Row>
            </Row>
            <Card flush>
              <ChangeTable relation={relation} changes={changes} />
              <Pager
                page={page}
                size={PAGE_SIZE}
                total={totals[change ?? 'all']}
                onChange={(page) => setPage(String(page))}
              />
            </Card>
          </>
        );
      }}
    </Loaded>
  );
}
