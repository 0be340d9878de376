import type { ReactNode } from 'react';
import { Link, Navigate, Route, Routes, useParams, useSearchParams } from 'react-router';
import type { Explanation } from '#review/results';
import { appPath, useApi, useApp } from '../../api/index.js';
import {
  Card,
  Details,
  formatProbability,
  Loaded,
  Notice,
  Page,
  ProbabilityBar,
  Stack,
  Table,
} from '../../components/index.js';
import {
  factPath,
  keyIn,
  LabelBadge,
  PassageText,
  RelatedLinks,
  RuleCode,
  searchPath,
  Value,
  VerdictBadge,
} from '../../facts/index.js';
import { taskPath } from '../../runs/index.js';
import { FactLabel } from './fact-label.js';
import styles from './fact.module.css';
import { Reasons } from './reasons.js';
import { SupervisionCard } from './supervision-card.js';

interface PartProps {
  readonly relation: string;
  readonly explanation: Explanation;
}

const MOST_CATEGORIES = 12;

function Summary({ explanation: { fact } }: PartProps): ReactNode {
  const app = useApp();
  return (
    <Card>
      <div className={styles.summary}>
        <Stack gap={12}>
          {fact.passages.map((passage, at) => (
            <figure key={at}>
              <PassageText large passage={passage} />
              <figcaption className="small">
                <Link
                  className="muted"
                  to={searchPath(app, passage.relation, { q: passage.query })}
                >
                  From {passage.relation}: {passage.query}
                </Link>
              </figcaption>
            </figure>
          ))}
          {fact.passages.length === 0 && (
            <div>
              <p className={styles.bare}>{fact.title}</p>
              <p className="muted small">
                To see the text that a fact came from, lead its columns to a <code>@source</code>{' '}
                with <code>@references</code>.
              </p>
            </div>
          )}
        </Stack>
        <dl className={styles.probability}>
          <dt className="muted small">Probability</dt>
          <dd className="figure large">{formatProbability(fact.probability!)}</dd>
          {fact.verdict && (
            <dd>
              <VerdictBadge verdict={fact.verdict} />
            </dd>
          )}
          <dd>
            <LabelBadge label={fact.label} />
          </dd>
        </dl>
      </div>
    </Card>
  );
}

function Categories({ relation, explanation: { categories } }: PartProps): ReactNode {
  const app = useApp();
  return (
    <Card
      flush
      title="Categories"
      description={categories.length > MOST_CATEGORIES && `The likeliest of ${categories.length}`}
    >
      <Table
        linked
        label="Categories"
        rows={categories.slice(0, MOST_CATEGORIES)}
        columns={[
          {
            header: 'Category',
            cell: ({ key, name }) => <Link to={factPath(app, relation, key)}>{name}</Link>,
          },
          {
            header: 'Probability',
            width: 140,
            cell: ({ probability }) => <ProbabilityBar value={probability} />,
          },
        ]}
      />
    </Card>
  );
}

function Explained(props: PartProps): ReactNode {
  const app = useApp();
  const { relation, explanation } = props;
  const { fact, links, rules, categories, rest, given, model } = explanation;
  const isJudged = fact.verdict === 'correct' || fact.verdict === 'incorrect';
  return (
    <>
      {rest?.cause === 'outdated' && (
        <Notice tone="warn">
          The model has changed since this probability was inferred, so the reasons do not add up to
          it. Run the app.
        </Notice>
      )}
      {model !== null && (
        <Notice>
          Your verdict {!isJudged && 'on another category '}stands. The model alone gave{' '}
          {formatProbability(model)}.
        </Notice>
      )}
      {given && (
        <Notice>
          Inference kept to the label that rules gave this fact. The reasons show what the model
          would say without it.
        </Notice>
      )}
      <Summary {...props} />
      <div className={styles.columns}>
        <Reasons {...props} />
        <Stack>
          {categories.length > 0 && <Categories {...props} />}
          <Card title="Is it right?">
            <FactLabel app={app} relation={relation} factKey={fact.key} />
          </Card>
          <SupervisionCard {...props} />
          <Card title="Row">
            <Details
              items={[
                ...Object.entries(fact.key).map(
                  ([column, value]) => [column, <Value key={column} value={value} />] as const,
                ),
                ['Related rows', links.length > 0 && <RelatedLinks links={links} />],
              ]}
            />
          </Card>
          {rules.length > 0 && (
            <Card title="Inference rules">
              <Stack gap={12}>
                {rules.map(({ name, line, code }) => (
                  <Stack key={name} gap={4}>
                    <Link className="small truncate" to={taskPath(app, `ground/factors/${name}`)}>
                      {name}, line {line}
                    </Link>
                    <RuleCode code={code} />
                  </Stack>
                ))}
              </Stack>
            </Card>
          )}
        </Stack>
      </div>
    </>
  );
}

function Fact(): ReactNode {
  const app = useApp();
  const { relation = '' } = useParams();
  const key = JSON.stringify(keyIn(useSearchParams()[0]));
  const query = useApi('explainFact', { app, relation, key });
  return (
    <Page
      title={query.data?.fact.title || 'Fact'}
      crumbs={[
        { label: 'Search', to: appPath(app, 'search') },
        { label: relation, to: searchPath(app, relation) },
      ]}
    >
      <Loaded query={query} lines={8}>
        {(explanation) => <Explained key={key} relation={relation} explanation={explanation} />}
      </Loaded>
    </Page>
  );
}

export default function FactPage(): ReactNode {
  const app = useApp();
  return (
    <Routes>
      <Route index element={<Navigate replace to={appPath(app, 'search')} />} />
      <Route path=":relation" element={<Fact />} />
    </Routes>
  );
}
