import { useSearchParams } from 'react-router';

export interface SearchState {
  /** What the user typed. */
  readonly q: string;
  /** The clauses that they chose among the facets. */
  readonly filters: readonly string[];
  readonly above: number;
  readonly below: number;
  readonly sort: string;
  readonly page: number;
}

function numberIn(text: string | null, least: number, most: number, fallback: number): number {
  const value = text ? Number(text) : NaN;
  return value >= least && value <= most ? value : fallback;
}

/**
 * The state of a search, kept in the URL. Changing anything but the page number goes back to page
 * 1.
 */
export function useSearchState(): [SearchState, (change: Partial<SearchState>) => void] {
  const [parameters, setParameters] = useSearchParams();
  const state = {
    q: parameters.get('q') ?? '',
    filters: parameters.getAll('filter'),
    above: numberIn(parameters.get('above'), 0, 1, 0),
    below: numberIn(parameters.get('below'), 0, 1, 1),
    sort: parameters.get('sort') ?? '',
    page: Math.floor(numberIn(parameters.get('page'), 1, 1e7, 1)),
  };
  const change = (changed: Partial<SearchState>): void => {
    const { q, filters, above, below, sort, page } = { ...state, page: 1, ...changed };
    const next = new URLSearchParams({
      ...(q && { q }),
      ...(above > 0 && { above: String(above) }),
      ...(below < 1 && { below: String(below) }),
      ...(sort && { sort }),
      ...(page > 1 && { page: String(page) }),
    });
    for (const filter of filters) next.append('filter', filter);
    setParameters(next);
  };
  return [state, change];
}
