import type { ReactNode } from 'react';
import type { Explanation } from '#review/results';
import { Badge, Card, Row, signed, Stack } from '../../components/index.js';
import { RuleCode } from '../../facts/index.js';

const ROLES = {
  query: 'No rule labels it.',
  evidence: "The model learned from the rules' label.",
  'held-out': "The rules' label was held out of learning, to test the model.",
  observation: "The rules' label was observed, and not learned from.",
};

export function SupervisionCard({
  relation,
  explanation,
}: {
  relation: string;
  explanation: Explanation;
}): ReactNode {
  const { role, supervision } = explanation;
  return (
    <Card title="Supervision" description={ROLES[role]}>
      <Stack gap={10}>
        {supervision.map(({ origin, rule, vote, code }, at) => (
          <Stack key={at} gap={6}>
            <Row style={{ flexWrap: 'nowrap', alignItems: 'baseline' }}>
              <Badge tone={vote > 0 ? 'good' : 'bad'}>
                {origin === relation
                  ? String(vote > 0)
                  : signed(vote, Number.isInteger(vote) ? 0 : 2)}
              </Badge>
              <span style={{ overflowWrap: 'anywhere' }}>
                {rule || 'No rule named'}{' '}
                {origin !== relation && origin !== rule && (
                  <span className="muted small">in {origin}</span>
                )}
              </span>
            </Row>
            {code && <RuleCode code={code} />}
          </Stack>
        ))}
        {supervision.length === 0 && <p className="muted">No rule votes on it.</p>}
      </Stack>
    </Card>
  );
}
