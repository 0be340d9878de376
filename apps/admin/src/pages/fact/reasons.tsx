import { Scale } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Explanation } from '#review/results';
import { useApp } from '../../api/index.js';
import {
  Button,
  Card,
  counted,
  Empty,
  formatPercent,
  formatProbability,
  signed,
  Table,
} from '../../components/index.js';
import { factPath, searchPath } from '../../facts/index.js';
import styles from './fact.module.css';
import { PushBar } from './push-bar.js';

type Reason = Explanation['reasons'][number];

interface Line {
  readonly what: ReactNode;
  readonly weight?: ReactNode;
  readonly push: number | null;
}

const SHOWN_AT_FIRST = 15;

const RESTS = {
  loops: 'The rest: constraints, loops among the tied facts, and sampling',
  outdated: 'The rest: what has changed since inference',
};

/**
 * A rule's `@name`. One without it is shown by its text, which says more than its generated name.
 */
const wordingOf = ({ name, code }: Explanation['rules'][number]): string =>
  name.startsWith('inf_') ? code.replace(/^(\s*@\w+(\(.*?\))?)+\s|\s*:-\s*TRUE\.$/g, '') : name;

interface WhyProps {
  readonly relation: string;
  readonly reason: Reason;
  readonly rules: Explanation['rules'];
  /** Whether features need their rule's name beside them. */
  readonly named: boolean;
}

function Why({ relation, reason, rules, named }: WhyProps): ReactNode {
  const app = useApp();
  if (reason.wording) {
    return (
      <div className={styles.why}>
        <div className={styles.factor}>{reason.wording}</div>
        {reason.accuracy !== null && (
          <div className="muted small">learned accuracy {formatPercent(reason.accuracy, 0)}</div>
        )}
      </div>
    );
  }
  return (
    <div className={styles.why}>
      {reason.factors.map(({ rule, feature, query }) => (
        <div key={query} className={styles.factor}>
          <Link
            to={searchPath(app, relation, { filter: query })}
            title="Find the facts that have this"
          >
            {feature.trim() || wordingOf(rules.find(({ name }) => name === rule)!)}
          </Link>
          {named && feature.trim() && <span className="muted small"> {rule}</span>}
        </div>
      ))}
      {reason.others.map((other, at) => (
        <div key={at} className="muted small">
          with {other.relation}{' '}
          <Link className={styles.other} to={factPath(app, other.relation, other.key)}>
            {other.title}
          </Link>
          , at {formatProbability(other.probability!)}
        </div>
      ))}
    </div>
  );
}

const Weights = ({ reason }: { reason: Reason }): ReactNode =>
  reason.factors.map(({ query, kind, weight, times }) => (
    <div key={query} className="muted">
      {kind === 'hard' ? 'constraint' : `${kind === 'fixed' ? 'fixed ' : ''}${signed(weight)}`}
      {times !== 1 && kind !== 'hard' && ` × ${Number(times.toPrecision(3))}`}
    </div>
  ));

function Total({
  explanation: { logOdds, rest, rival, given, model },
}: {
  explanation: Explanation;
}): ReactNode {
  const sum = logOdds + (rest?.push ?? 0);
  const probability = formatProbability(1 / (1 + Math.exp(-sum)));
  const meaning = rival
    ? `${Number(Math.exp(sum).toPrecision(3))} times as likely as ${rival}`
    : `a probability of ${given ? 'about ' : ''}${probability}`;
  return (
    <p>
      The pushes add up to <b className="numeric">{signed(sum)}</b>, which is {meaning}
      {model !== null && ' before your verdict'}.
    </p>
  );
}

export function Reasons({
  relation,
  explanation,
}: {
  relation: string;
  explanation: Explanation;
}): ReactNode {
  const [all, setAll] = useState(false);
  const { reasons, rules, weaker, rest, rival } = explanation;
  const shown =
    all || reasons.length <= SHOWN_AT_FIRST + 5 ? reasons : reasons.slice(0, SHOWN_AT_FIRST);
  const hidden = reasons.slice(shown.length);
  const named =
    new Set(
      reasons.flatMap(({ factors, wording }) =>
        factors.filter(({ feature }) => feature && !wording).map(({ rule }) => rule),
      ),
    ).size > 1;
  const lines: Line[] = shown.map((reason) => ({
    what: <Why relation={relation} reason={reason} rules={rules} named={named} />,
    weight: !reason.wording && <Weights reason={reason} />,
    push: reason.push,
  }));
  if (hidden.length + weaker.count > 0) {
    lines.push({
      what: <span className="muted">{counted(hidden.length + weaker.count, 'weaker reason')}</span>,
      push: hidden.reduce((sum, { push }) => sum + (push ?? 0), weaker.push),
    });
  }
  if (rest)
    lines.push({ what: <span className="muted">{RESTS[rest.cause]}</span>, push: rest.push });
  const most = Math.max(...lines.map(({ push }) => Math.abs(push ?? 0)));
  return (
    <Card
      flush
      title="Reasons"
      className={styles.reasons}
      description={
        rival
          ? `Each pushes the log-odds against ${rival} up or down.`
          : 'Each pushes the log-odds up or down. A feature pushes by twice its weight.'
      }
    >
      <Table
        label="Reasons"
        rows={lines}
        empty={
          <Empty icon={Scale} title="No rule bears on this fact">
            With no features, it is as likely as not.
          </Empty>
        }
        columns={[
          { header: 'Reason', cell: ({ what }) => what },
          { header: 'Weight', numeric: true, cell: ({ weight }) => weight },
          {
            header: 'Size of the push',
            hideHeader: true,
            width: 170,
            cell: ({ push }) => push !== null && <PushBar value={push} most={most} />,
          },
          {
            header: 'Push',
            numeric: true,
            width: 70,
            cell: ({ push }) => (push === null ? '–' : signed(push)),
          },
        ]}
      />
      {lines.length > 0 && (
        <div className={styles.total}>
          <Total explanation={explanation} />
          {hidden.length > 0 && (
            <Button small onClick={() => setAll(true)}>
              Show all
            </Button>
          )}
        </div>
      )}
    </Card>
  );
}
