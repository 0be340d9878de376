import type { ReactNode } from 'react';
import type { SampleItem } from '#http/api';
import { useAction, useApi } from '../../api/index.js';
import { Badge, Button, Loaded, Row, Stack, toast } from '../../components/index.js';
import { VERDICTS } from '../../facts/index.js';

interface FactLabelProps {
  readonly app: string;
  readonly relation: string;
  readonly factKey: SampleItem['key'];
}

/** A fact's saved label, which a labeller can change. */
export function FactLabel({ app, relation, factKey: key }: FactLabelProps): ReactNode {
  const query = useApi('getLabel', { app, relation, key: JSON.stringify(key) });
  const save = useAction('labelFact', {
    refreshes: ['getLabel', 'explainFact', 'search'],
    onError: toast,
  });
  return (
    <Loaded query={query} lines={1}>
      {({ verdict: given, tags, note }) => (
        <Stack gap={8}>
          <Row gap={6} role="group" aria-label="Your label">
            {VERDICTS.map(({ verdict, name, icon }) => (
              <Button
                key={verdict}
                small
                icon={icon}
                needs="labeller"
                variant={verdict === given ? 'primary' : 'secondary'}
                aria-pressed={verdict === given}
                onClick={() =>
                  save.mutate({ app, relation, key, verdict: verdict === given ? null : verdict })
                }
              >
                {name}
              </Button>
            ))}
            {tags.map((tag) => (
              <Badge key={tag} tone="info">
                {tag}
              </Badge>
            ))}
          </Row>
          {note && <p className="muted">{note}</p>}
        </Stack>
      )}
    </Loaded>
  );
}
