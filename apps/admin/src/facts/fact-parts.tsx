import { Check, UserRound, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Fact, SearchLink } from '#review/results';
import { useApp } from '../api/index.js';
import { Badge, Code, Row } from '../components/index.js';
import { searchPath } from './paths.js';
import { VERDICTS } from './verdicts.js';

export function LabelBadge({ label }: { label: boolean | null }): ReactNode {
  if (label === null) return null;
  return (
    <Badge
      tone={label ? 'good' : 'bad'}
      icon={label ? Check : X}
      title="What its supervision rules say"
    >
      rules say {String(label)}
    </Badge>
  );
}

export function VerdictBadge({ verdict }: Pick<Fact, 'verdict'>): ReactNode {
  const look = VERDICTS.find((each) => each.verdict === verdict);
  if (!look) return null;
  return (
    <Badge
      tone={look.tone}
      icon={UserRound}
      title="A person's verdict outranks rules and the model"
    >
      you said {verdict}
    </Badge>
  );
}

export function RelatedLinks({ links }: { links: readonly SearchLink[] }): ReactNode {
  const app = useApp();
  return (
    <Row gap={12} style={{ rowGap: 2 }}>
      {links.map(({ title, relation, query }) => (
        <Link key={title} to={searchPath(app, relation, { q: query })}>
          {title}
        </Link>
      ))}
    </Row>
  );
}

/** A rule in a narrow place, where its own indentation would only make it wrap. */
export const RuleCode = ({ code }: { code: string }): ReactNode => (
  <Code wrap language="ddlog">
    {code.replace(/\n[ \t]+/g, '\n  ')}
  </Code>
);

export const Value = ({ value }: { value: string | null }): ReactNode =>
  value ?? <span className="muted">null</span>;
