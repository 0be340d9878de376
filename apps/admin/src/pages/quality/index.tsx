import { Gauge } from 'lucide-react';
import type { ReactNode } from 'react';
import { Navigate, Route, Routes } from 'react-router';
import { appPath, useApi, useApp } from '../../api/index.js';
import { Empty, LinkTabs, Loaded, Page, Select, useUrlState } from '../../components/index.js';
import { PipelineButton } from '../../runs/index.js';
import { AccuracyView } from './accuracy-view.js';
import { ChangesView } from './changes-view.js';
import { FeaturesView } from './features-view.js';
import { SupervisionView } from './supervision-view.js';

const VIEWS = [
  { path: 'accuracy', label: 'Accuracy', View: AccuracyView },
  { path: 'features', label: 'Features', View: FeaturesView },
  { path: 'supervision', label: 'Supervision', View: SupervisionView },
  { path: 'changes', label: 'Changes', View: ChangesView },
];

function NoFacts({ declared }: { declared: boolean }): ReactNode {
  if (!declared) {
    return (
      <Empty icon={Gauge} title="This app infers nothing">
        Declare a relation of random variables, such as <code>is_spam?(id text).</code>, and its
        quality is measured here.
      </Empty>
    );
  }
  return (
    <Empty icon={Gauge} title="No probabilities yet" action={<PipelineButton />}>
      Run the app, and see here how well it does.
    </Empty>
  );
}

export default function QualityPage(): ReactNode {
  const app = useApp();
  const query = useApi('listSearchable', { app });
  const variables = query.data?.filter(({ kind }) => kind === 'facts') ?? [];
  const names = variables.filter(({ rows }) => rows !== null).map(({ name }) => name);
  const [chosen, choose] = useUrlState('relation', '');
  const relation = chosen || names[0];
  const pathOf = (view: string): string =>
    appPath(app, 'quality', view) + (chosen && `?${new URLSearchParams({ relation })}`);
  return (
    <Page
      title="Quality"
      description={names.length === 1 && relation}
      tabs={
        relation && (
          <LinkTabs
            label="Measures"
            links={VIEWS.map(({ path, label }) => ({ to: pathOf(path), label }))}
          />
        )
      }
      actions={
        names.length > 1 && (
          <Select
            aria-label="Relation"
            value={relation}
            onChange={({ target }) => choose(target.value)}
          >
            {names.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </Select>
        )
      }
    >
      <Loaded query={query}>
        {() =>
          relation ? (
            <Routes>
              {VIEWS.map(({ path, View }) => (
                <Route
                  key={path}
                  path={path}
                  element={<View key={relation} relation={relation} />}
                />
              ))}
              <Route path="*" element={<Navigate replace to={pathOf('accuracy')} />} />
            </Routes>
          ) : (
            <NoFacts declared={variables.length > 0} />
          )
        }
      </Loaded>
    </Page>
  );
}
