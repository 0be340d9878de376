import { select, type Connection } from '#base/database';
import type { SearchResults } from '#review/results';
import { countRows } from '#store/incremental';
import { allOf, type Condition } from './conditions.js';
import { hasProbabilities, isListed, rowId } from './scope.js';
import type { Selection } from './selection.js';

// There are two ways to find rows. For a rare word, the index lists the matches at once (`list`).
// For a common word such as "the", it is quicker to take the rows that the other clauses match, in
// order, and read their texts until the page is full (`read`). The total is then estimated from a
// sample.

/** An unsorted search stops counting at this many matches, and reports "at least" so many. */
const MOST_COUNTED = 10_000;
/** The most texts that indexes are asked to list for one search, by the planner's estimate. */
const MOST_LISTED = 20_000;
const PHRASE_COST = 3;
/** With more matches than this, facets are estimated from a sample of about this size. */
const SAMPLE = 1500;
const READ_SAMPLE = 500;
/**
 * With fewer matches than this in the sample, the estimate would be poor and a page slow to fill.
 */
const FEWEST_SAMPLED = 10;
const MOST_READ = 3000;
/**
 * An index covers only one column of a key, so lookups cost more than the planner thinks. Beyond
 * this many rows we stop favouring them.
 */
const MOST_LOOKED_UP = 2000;
const HASHES = 2 ** 20;
const BARS = 20;
const BAR = `least(floor(expectation * ${BARS})::int, ${BARS - 1})`;

export interface Paging {
  readonly limit: number;
  readonly offset: number;
}

/** `page` and `sample` are the ids of rows. */
interface Found extends Pick<SearchResults, 'total' | 'count'> {
  readonly page: readonly string[];
  readonly sample: readonly string[];
  readonly histogram: number[];
}

/** A selection, with the planner's estimate of how many texts each word condition matches. */
interface Planned extends Selection {
  readonly estimates: ReadonlyMap<Condition, number>;
}

const favourIndexes = (db: Connection, favour: boolean): Promise<unknown> =>
  db.query(`SET LOCAL random_page_cost = ${favour ? 1.1 : 4}`);

type Bars = Readonly<Record<number, number>> | null;

const histogramOf = (bars: Bars, scale = 1): number[] =>
  Array.from({ length: BARS }, (_, bar) => Math.round(scale * (bars?.[bar] ?? 0)));

/**
 * A search with no conditions. Its row count is already known, and TABLESAMPLE avoids a full scan.
 */
async function browse(
  db: Connection,
  { scope: [self] }: Selection,
  paging: Paging,
): Promise<Found> {
  const total = await countRows(db, self.relation.name);
  const [found] = await select<Pick<Found, 'page' | 'sample'>>(
    db,
    `SELECT ARRAY(SELECT ctid FROM ${self.table.quoted} LIMIT $1 OFFSET $2)::text[] AS page,
            ARRAY(SELECT ctid::text FROM ${self.table.quoted} TABLESAMPLE SYSTEM ($3) REPEATABLE (0)) AS sample`,
    [paging.limit, paging.offset, Math.min(100, (100 * SAMPLE) / total)],
  );
  return { ...found, total, count: 'exact', histogram: [] };
}

/**
 * Finds every match in one query, which also counts them by histogram `bar` and samples about
 * `sampled` of them. A row is in the sample if the hash of its id is below `share`.
 */
async function list(
  db: Connection,
  selection: Planned,
  paging: Paging,
  { sampled, bar } = { sampled: SAMPLE, bar: BAR },
): Promise<Found> {
  const { scope, conditions, likely, order } = selection;
  const [self] = scope;
  if (conditions.length === 0 && !order && !self.table.isView && !hasProbabilities(self))
    return browse(db, selection, paging);
  const id = rowId(self);
  const most = order ? undefined : Math.max(MOST_COUNTED, paging.offset + paging.limit);
  const columns = [
    `${id.sql} AS id`,
    `${hasProbabilities(self) ? 'r.expectation' : 'NULL::float8'} AS expectation`,
    `${order?.value ?? 'NULL'} AS rank`,
  ];
  const listed = conditions.map((each) => selection.estimates.get(each) ?? Infinity);
  await favourIndexes(db, Math.max(...listed) <= MOST_LOOKED_UP);
  const [found] = await select<Pick<Found, 'total' | 'page' | 'sample'> & { bars: Bars }>(
    db,
    `WITH matched AS MATERIALIZED (SELECT ${columns.join(', ')} FROM ${self.table.quoted} AS r WHERE ${allOf(conditions)}),
          first AS NOT MATERIALIZED (TABLE matched ${most ? `LIMIT ${most + 1}` : ''}),
          counted AS MATERIALIZED (
            SELECT coalesce(sum(kept), 0)::float8 AS total, json_object_agg(coalesce(bar, 0), count) AS bars,
                   ceil(${HASHES}.0 * ${sampled} / greatest(sum(kept), ${sampled}))::int AS share
            FROM (SELECT ${bar} AS bar, count(*), count(*) FILTER (WHERE ${likely}) AS kept FROM first GROUP BY 1) AS bars)
     SELECT total, bars,
            ARRAY(SELECT id FROM first WHERE ${likely} ${order ? `ORDER BY rank ${order.direction}, id` : ''}
                  LIMIT $1 OFFSET $2)::text[] AS page,
            ARRAY(SELECT id::text FROM first
                  WHERE ${likely} AND hash${id.type}(id) & ${HASHES - 1} < share) AS sample
     FROM counted`,
    [paging.limit, paging.offset],
  );
  await favourIndexes(db, true);
  const total = Math.min(found.total, most ?? Infinity);
  const count = total < found.total ? 'least' : 'exact';
  return { ...found, total, count, histogram: histogramOf(found.bars) };
}

/**
 * Makes a function that filters row ids by word conditions, keeping their order. It caches its
 * answers, so no row is read twice.
 */
function wordFilter(
  db: Connection,
  { scope: [self] }: Selection,
  conditions: readonly Condition[],
): (ids: readonly string[]) => Promise<string[]> {
  const [tried, passed] = [new Set<string>(), new Set<string>()];
  return async (ids) => {
    let left = ids.filter((id) => !tried.has(id));
    for (const id of left) tried.add(id);
    for (const { words } of conditions) {
      const rows = await select<{ id: string }>(
        db,
        `SELECT ${rowId(self).sql}::text AS id FROM ${self.table.quoted} AS r WHERE ${isListed(self)} AND ${words!.amongFew}`,
        [left],
      );
      left = rows.map(({ id }) => id);
    }
    for (const id of left) passed.add(id);
    return ids.filter((id) => passed.has(id));
  };
}

async function countBars(
  db: Connection,
  { scope: [self] }: Selection,
  ids: readonly string[],
): Promise<Bars> {
  if (!hasProbabilities(self)) return null;
  const [{ bars }] = await select<{ bars: Bars }>(
    db,
    `SELECT json_object_agg(bar, count) AS bars
     FROM (SELECT ${BAR} AS bar, count(*) FROM ${self.table.quoted} AS r WHERE ${isListed(self)} GROUP BY 1) AS bars`,
    [ids],
  );
  return bars;
}

/**
 * Tests the `common` conditions by reading texts. Returns undefined if too few rows match, or the
 * page is too far in, for that to pay.
 */
async function read(
  db: Connection,
  selection: Planned,
  common: readonly Condition[],
  { limit, offset }: Paging,
): Promise<Found | undefined> {
  const conditions = selection.conditions.filter((each) => !common.includes(each));
  const order = selection.order ?? { value: '0', direction: '' };
  const others = await list(
    db,
    { ...selection, conditions, order },
    { limit: MOST_READ, offset: 0 },
    { sampled: READ_SAMPLE, bar: '0' },
  );
  const passing = wordFilter(db, selection, common);
  const isWhole = others.sample.length === others.total;
  const sample = await passing(isWhole ? others.page : others.sample);
  const scale = isWhole ? 1 : others.total / others.sample.length;
  const needed = offset + limit + 1;
  const toRead = (needed * others.sample.length) / sample.length;
  const batch = Math.ceil(Math.min(1.5 * toRead, MOST_READ / 10));
  if (others.total > MOST_READ && (sample.length < FEWEST_SAMPLED || toRead > MOST_READ))
    return undefined;

  const matches = isWhole ? [...sample] : [];
  let seen = isWhole ? others.total : 0;
  for (; matches.length < needed && seen < others.page.length; seen += batch)
    matches.push(...(await passing(others.page.slice(seen, seen + batch))));
  const isAll = Math.min(seen, others.page.length) === others.total;
  if (!isAll && matches.length < needed) return undefined;
  const counted = isAll ? matches : sample;
  return {
    total: isAll ? matches.length : Math.max(matches.length, Math.round(scale * sample.length)),
    count: isAll ? 'exact' : 'estimated',
    page: matches.slice(offset, offset + limit),
    sample: counted,
    histogram: histogramOf(await countBars(db, selection, counted), isAll ? 1 : scale),
  };
}

async function estimateListed(
  db: Connection,
  conditions: readonly Condition[],
): Promise<Planned['estimates']> {
  const estimates = new Map<Condition, number>();
  for (const condition of conditions) {
    if (!condition.words) continue;
    const { listed, isPhrase } = condition.words;
    const [{ 'QUERY PLAN': plans }] = await select<{
      'QUERY PLAN': { Plan: { 'Plan Rows': number } }[];
    }>(db, `EXPLAIN (FORMAT JSON) ${listed}`);
    estimates.set(condition, plans[0].Plan['Plan Rows'] * (isPhrase ? PHRASE_COST : 1));
  }
  return estimates;
}

/** The conditions whose words are too common to list, the rarest first. */
function commonIn({ estimates }: Planned): Condition[] {
  let listed = 0;
  return [...estimates]
    .sort(([, a], [, b]) => a - b)
    .filter(([, rows]) => (listed += rows) > MOST_LISTED)
    .map(([condition]) => condition);
}

export async function findRows(
  db: Connection,
  selection: Selection,
  paging: Paging,
): Promise<Found> {
  // Parallel query would return unsorted rows in another order on each page, and it takes longer to
  // start than a word search takes.
  const isSerial = !selection.order || selection.sought.length > 0;
  await db.query(`
    SET LOCAL synchronize_seqscans = off; SET LOCAL enable_memoize = off;
    ${isSerial ? 'SET LOCAL max_parallel_workers_per_gather = 0' : ''}`);
  const planned = { ...selection, estimates: await estimateListed(db, selection.conditions) };
  for (const common = commonIn(planned); common.length > 0; common.shift()) {
    const found = await read(db, planned, common, paging);
    if (found) return found;
  }
  return list(db, planned, paging);
}
