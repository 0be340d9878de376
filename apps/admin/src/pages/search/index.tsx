import { Database } from 'lucide-react';
import type { ReactNode } from 'react';
import { Navigate, Route, Routes, useParams } from 'react-router';
import { useApi, useApp } from '../../api/index.js';
import { Empty, Loaded, Page } from '../../components/index.js';
import { searchPath } from '../../facts/index.js';
import { PipelineButton } from '../../runs/index.js';
import { RelationSearch } from './relation-search.js';
import { inOrderOfInterest, type Relations } from './relation-tabs.js';

function FirstRelation({ relations }: { relations: Relations }): ReactNode {
  const app = useApp();
  const first = inOrderOfInterest(relations).find(({ rows }) => rows !== null);
  if (first) return <Navigate replace to={searchPath(app, first.name)} />;
  return (
    <Page title="Search">
      <Empty icon={Database} title="Nothing to search yet" action={<PipelineButton />}>
        Run the app, and its facts and their text can be searched here.
      </Empty>
    </Page>
  );
}

function ChosenRelation({ relations }: { relations: Relations }): ReactNode {
  const { relation = '' } = useParams();
  return <RelationSearch key={relation} relation={relation} relations={relations} />;
}

export default function SearchPage(): ReactNode {
  const query = useApi('listSearchable', { app: useApp() });
  if (!query.data) {
    return (
      <Page title="Search">
        <Loaded query={query}>{() => null}</Loaded>
      </Page>
    );
  }
  return (
    <Routes>
      <Route index element={<FirstRelation relations={query.data} />} />
      <Route path=":relation" element={<ChosenRelation relations={query.data} />} />
    </Routes>
  );
}
