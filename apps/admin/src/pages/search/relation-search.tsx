import { keepPreviousData } from '@tanstack/react-query';
import { Database, SearchX, TextSearch, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SearchResults } from '#review/results';
import { useApi, useApp } from '../../api/index.js';
import {
  Button,
  Card,
  counted,
  Empty,
  Loaded,
  Meter,
  Page,
  Pager,
  Row,
  Select,
} from '../../components/index.js';
import { ExportButton } from './export-button.js';
import { Facets } from './facets.js';
import { HitList } from './hit-list.js';
import { HitTable } from './hit-table.js';
import { QueryBox } from './query-box.js';
import { RelationSelect, RelationTabs, type Relations } from './relation-tabs.js';
import styles from './search.module.css';
import { useSearchState } from './use-search-state.js';

const PAGE_SIZE = 20;
const INDEXING_POLL_MS = 300;

const COUNTS = { exact: '', estimated: 'About ', least: 'Over ' };
const ORDERS = {
  '': 'Most likely first',
  expectation: 'Least likely first',
  dd_certainty: 'Least certain first',
};

function SortSelect({ results }: { results: SearchResults }): ReactNode {
  const [{ sort }, change] = useSearchState();
  return (
    <Select
      aria-label="Order"
      className={styles.compact}
      value={sort}
      onChange={({ target }) => change({ sort: target.value })}
    >
      {Object.entries(results.histogram ? ORDERS : { '': 'In stored order' }).map(
        ([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ),
      )}
      {results.columns.flatMap(({ name }) => [
        <option key={name} value={name}>
          {name}, ascending
        </option>,
        <option key={`-${name}`} value={`-${name}`}>
          {name}, descending
        </option>,
      ])}
    </Select>
  );
}

function Results({
  relation,
  results,
  busy,
}: {
  relation: string;
  results: SearchResults;
  busy: boolean;
}): ReactNode {
  const [{ q, filters, above, below, page }, change] = useSearchState();
  const { total, count, hits, histogram, facets } = results;
  const noun = histogram ? 'fact' : 'row';
  const narrowed = q !== '' || filters.length > 0 || above > 0 || below < 1;
  const clear = (): void => change({ q: '', filters: [], above: 0, below: 1 });
  const Hits = hits.some(({ passages }) => passages.length > 0) ? HitList : HitTable;
  const hasFacets = histogram !== null || facets.length > 0;
  return (
    <div className={styles.results} data-facets={hasFacets || undefined} aria-busy={busy}>
      <Card
        flush
        title={
          <span role="status">{`${COUNTS[count]}${counted(count === 'estimated' ? Number(total.toPrecision(2)) : total, noun)}`}</span>
        }
        actions={<SortSelect results={results} />}
      >
        {hits.length > 0 ? (
          <Hits relation={relation} results={results} />
        ) : (
          <Empty
            icon={SearchX}
            title={
              total > 0
                ? 'There are not so many pages'
                : narrowed
                  ? `No ${noun} matches`
                  : `${relation} is empty`
            }
            action={(narrowed || total > 0) && <Button onClick={clear}>Clear the search</Button>}
          >
            {total === 0 &&
              narrowed &&
              'Try fewer words or filters. A word that ends in * may go on.'}
          </Empty>
        )}
        <Pager
          page={page}
          size={PAGE_SIZE}
          total={total}
          more={count !== 'exact'}
          onChange={(page) => change({ page })}
        />
      </Card>
      {hasFacets && <Facets results={results} />}
    </div>
  );
}

/** The filters that are on, each a button that takes it off. */
function Chips(): ReactNode {
  const [{ filters }, change] = useSearchState();
  if (filters.length === 0) return null;
  return (
    <Row role="group" aria-label="Filters">
      {filters.map((filter) => (
        <button
          key={filter}
          type="button"
          className={styles.chip}
          aria-label={`Remove the filter ${filter}`}
          onClick={() => change({ filters: filters.filter((other) => other !== filter) })}
        >
          <span className="truncate">{filter}</span> <X />
        </button>
      ))}
    </Row>
  );
}

export function RelationSearch({
  relation,
  relations,
}: {
  relation: string;
  relations: Relations;
}): ReactNode {
  const app = useApp();
  const [{ q, filters, above, below, sort, page }, change] = useSearchState();
  // The filters go first, so that an unclosed quote cannot swallow them.
  const request = {
    app,
    relation,
    q: [...filters, q].join(' ').trim(),
    above,
    below,
    sort: sort || undefined,
  };
  const isMade = relations.find(({ name }) => name === relation)?.rows !== null;
  const query = useApi(
    'search',
    { ...request, limit: PAGE_SIZE, offset: (page - 1) * PAGE_SIZE },
    {
      enabled: isMade,
      placeholderData: keepPreviousData,
      refetchInterval: ({ state }) =>
        state.data?.indexing && !state.error ? INDEXING_POLL_MS : false,
    },
  );
  const results = query.data?.indexing === false ? query.data : undefined;
  const chooser = { relations, chosen: relation, q };
  return (
    <Page
      title="Search"
      tabs={<RelationTabs {...chooser} />}
      actions={
        <>
          <RelationSelect {...chooser} />
          <ExportButton request={request} disabled={!results?.total || query.isError} />
        </>
      }
    >
      <QueryBox
        relation={relation}
        value={q}
        fields={results?.fields ?? []}
        onSubmit={(q) => change({ q })}
      />
      <Chips />
      {isMade ? (
        <Loaded query={query} lines={8}>
          {(answer) =>
            answer.indexing ? (
              <Empty
                icon={TextSearch}
                title="Indexing the text"
                action={
                  <div style={{ width: 200 }}>
                    <Meter value={undefined} label="Indexing" />
                  </div>
                }
              >
                This is done once, and runs keep the indexes current. The results will follow.
              </Empty>
            ) : (
              <Results relation={relation} results={answer} busy={query.isPlaceholderData} />
            )
          }
        </Loaded>
      ) : (
        <Empty icon={Database} title={`${relation} has not been made yet`}>
          Run the app to fill it.
        </Empty>
      )}
    </Page>
  );
}
