import { Minus } from 'lucide-react';
import { useState, type CSSProperties, type ReactNode } from 'react';
import type { SearchResults } from '#review/results';
import { formatCount } from '../../components/index.js';
import styles from './facets.module.css';
import { ProbabilityFilter } from './probability-filter.js';
import { useSearchState } from './use-search-state.js';

type FacetCounts = SearchResults['facets'][number];

const SHOWN_AT_FIRST = 6;
const TITLES = new Map([
  ['dd_label', 'Rules say'],
  ['dd_verdict', 'You said'],
]);

function Facet({
  facet: { field, values },
  estimated,
}: {
  facet: FacetCounts;
  estimated: boolean;
}): ReactNode {
  const [{ filters }, change] = useSearchState();
  const [all, setAll] = useState(false);
  const title = TITLES.get(field);
  const toggle = (clause: string): void =>
    change({
      filters: filters.includes(clause)
        ? filters.filter((other) => other !== clause)
        : [...filters, clause],
    });
  return (
    <section aria-label={title ?? field}>
      <h2>{title ?? field}</h2>
      <ul>
        {values.slice(0, all ? undefined : SHOWN_AT_FIRST).map(({ value, count, clause }) => {
          const name = value === null ? (title ? 'nothing' : 'null') : value || '(empty)';
          return (
            <li
              key={clause}
              style={{ '--share': `${(100 * count) / values[0].count}%` } as CSSProperties}
            >
              <button
                type="button"
                className={styles.value}
                title={name}
                aria-pressed={filters.includes(clause)}
                onClick={() => toggle(clause)}
              >
                <span className="truncate">{name}</span>
                <span className="numeric muted small">
                  {estimated && '≈ '}
                  {formatCount(estimated ? Number(count.toPrecision(2)) : count)}
                </span>
              </button>
              <button
                type="button"
                className={styles.without}
                title={`Without ${name}`}
                aria-label={`Without ${name}`}
                onClick={() => toggle(`-${clause}`)}
              >
                <Minus />
              </button>
            </li>
          );
        })}
      </ul>
      {values.length > SHOWN_AT_FIRST && (
        <button
          type="button"
          className={styles.more}
          aria-expanded={all}
          onClick={() => setAll(!all)}
        >
          {all ? 'Fewer' : 'More'}
        </button>
      )}
    </section>
  );
}

export function Facets({
  results: { histogram, facets, estimated },
}: {
  results: SearchResults;
}): ReactNode {
  return (
    <aside className={styles.facets} aria-label="Narrow the search">
      {histogram && <ProbabilityFilter histogram={histogram} />}
      {facets.map((facet) => (
        <Facet key={facet.field} facet={facet} estimated={estimated} />
      ))}
    </aside>
  );
}
