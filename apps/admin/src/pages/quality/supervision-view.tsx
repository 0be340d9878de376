import { Vote } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Supervision } from '#review/results';
import { useApi, useApp } from '../../api/index.js';
import {
  Card,
  Columns,
  counted,
  Empty,
  formatCount,
  formatPercent,
  Loaded,
  Meter,
  Nothing,
  Stat,
  Table,
  type Column,
  type Tone,
} from '../../components/index.js';
import { searchPath } from '../../facts/index.js';
import styles from './quality.module.css';

type Group = Supervision['groups'][number];
type Rule = Group['rules'][number];

const percentOf = (part: number, whole: number): string =>
  part > 0 && part / whole < 0.001 ? '<0.1%' : formatPercent(whole > 0 ? part / whole : 0, 1);

const shareColumn = (
  header: string,
  tone: Tone,
  of: (rule: Rule) => [number, number],
): Column<Rule> => ({
  header,
  width: 150,
  sortBy: (rule) => of(rule)[0] / of(rule)[1],
  cell: (rule) => {
    const [part, whole] = of(rule);
    return (
      <span className={styles.measure} title={`${formatCount(part)} of ${counted(whole, 'fact')}`}>
        <span className="numeric">{percentOf(part, whole)}</span>
        <Meter value={part / whole} tone={tone} />
      </span>
    );
  },
});

const countColumn = (header: string, of: (rule: Rule) => number): Column<Rule> => ({
  header,
  numeric: true,
  sortBy: of,
  cell: (rule) => (of(rule) > 0 ? formatCount(of(rule)) : <Nothing />),
});

const isLearned = ({ rules }: Group): boolean => rules.some(({ accuracy }) => accuracy !== null);

const ACCURACY: Column<Rule> = {
  header: 'Learned accuracy',
  width: 150,
  sortBy: ({ accuracy }) => accuracy ?? -1,
  cell: ({ accuracy }) =>
    accuracy === null ? (
      <Nothing />
    ) : (
      <span className={styles.measure}>
        <span className="numeric">{formatPercent(accuracy, 1)}</span>
        <Meter value={accuracy} tone="good" />
      </span>
    ),
};

function Rules({
  relation,
  group,
  facts,
}: {
  relation: string;
  group: Group;
  facts: number;
}): ReactNode {
  const app = useApp();
  const { origin, rules, covered, overlaps, conflicts } = group;
  const title =
    origin === relation
      ? `Rules that label ${relation}`
      : `Rules that vote, from the relation ${origin}`;
  const name = ({ rule, query, code }: Rule): ReactNode => (
    <div className={styles.name}>
      {query ? (
        <Link to={searchPath(app, relation, { filter: query })}>{rule}</Link>
      ) : (
        rule || 'No rule named'
      )}
      {code && <div className="mono muted">{code}</div>}
    </div>
  );
  return (
    <Card
      flush
      title={title}
      description={`They cover ${counted(covered, 'fact')}, overlap on ${formatCount(overlaps)} and conflict on ${formatCount(conflicts)}.`}
    >
      <Table
        label={title}
        rows={rules}
        rowKey={({ rule }) => rule}
        columns={[
          { header: 'Rule', sortBy: ({ rule }) => rule, cell: name },
          countColumn('For', ({ positives }) => positives),
          countColumn('Against', ({ negatives }) => negatives),
          ...(isLearned(group) ? [ACCURACY] : []),
          shareColumn('Coverage', 'accent', (rule) => [rule.covered, facts]),
          shareColumn('Overlap', 'neutral', (rule) => [rule.overlaps, rule.covered]),
          shareColumn('Conflict', 'warn', (rule) => [rule.conflicts, rule.covered]),
        ]}
      />
    </Card>
  );
}

export function SupervisionView({ relation }: { relation: string }): ReactNode {
  const app = useApp();
  return (
    <Loaded query={useApi('getSupervision', { app, relation })} lines={8}>
      {({ facts, positives, negatives, groups }) => {
        const stat = (label: string, count: number, value: string): ReactNode => (
          <Stat
            label={label}
            value={formatCount(count)}
            note={
              <Link to={searchPath(app, relation, { filter: `dd_label=${value}` })}>
                {percentOf(count, facts)} of the facts
              </Link>
            }
          />
        );
        return (
          <>
            {(positives + negatives > 0 || !groups.some(isLearned)) && (
              <Columns least={180}>
                {stat('Rules say true', positives, 'true')}
                {stat('Rules say false', negatives, 'false')}
                {stat('Rules say nothing', facts - positives - negatives, 'null')}
              </Columns>
            )}
            {groups.map((group) => (
              <Rules key={group.origin} relation={relation} group={group} facts={facts} />
            ))}
            {groups.length > 0 ? (
              <p className="muted small">
                Coverage is the share of all facts that a rule votes on. Overlap is the share of
                those that another rule votes on too, and conflict the share on which another votes
                the other way.
                {groups.some(isLearned) &&
                  " Learned accuracy is the mean probability that a fact is as the rule said. It is the model's belief, which your labels correct."}
              </p>
            ) : (
              <Empty icon={Vote} title="No rule labels these facts">
                A rule such as <code>{relation}(…) = TRUE :- …</code> gives the model something to
                learn from.
              </Empty>
            )}
          </>
        );
      }}
    </Loaded>
  );
}
