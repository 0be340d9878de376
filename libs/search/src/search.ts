import type { SearchResults } from '#api';
import { select, type Connection } from '#database';
import type { Relation } from '#ddlog';
import { countRows } from '#incremental';
import { countFacets } from './facets.js';
import { fieldsOf, nameOf } from './fields.js';
import { linksOf } from './links.js';
import type { App } from './model.js';
import { describeRows } from './read-facts.js';
import { readRows } from './rows.js';
import { hasProbabilities, rowId } from './scope.js';
import { blameQuery, selectionFor, type Request, type Selection } from './selection.js';
import { inSnapshot } from './snapshot.js';

/** Rows in no order are counted no further. */
const MOST_COUNTED = 10_000;
/** Facets of more matches than this are estimated from about as many. */
const SAMPLE = 3000;
const BARS = 20;
const LONGEST_VALUE = 500;

interface Paging {
  readonly limit: number;
  readonly offset: number;
}

/** `page` and `sample` are the ids of rows. */
interface Found {
  readonly total: number;
  readonly more: boolean;
  readonly page: readonly string[];
  readonly sample: readonly string[];
  readonly bars: Readonly<Record<number, number>> | null;
}

/** A whole table is counted already, and is sampled without being read. */
async function browse(
  db: Connection,
  { scope: [self] }: Selection,
  paging: Paging,
): Promise<Found> {
  const total = await countRows(db, self.relation.name);
  const percent = Math.min(100, (100 * SAMPLE) / total);
  const [found] = await select<Pick<Found, 'page' | 'sample'>>(
    db,
    `SELECT ARRAY(SELECT ctid FROM ${self.table.quoted} LIMIT $1 OFFSET $2)::text[] AS page,
            ARRAY(SELECT ctid::text FROM ${self.table.quoted} TABLESAMPLE SYSTEM ($3) REPEATABLE (0)) AS sample`,
    [paging.limit, paging.offset, percent],
  );
  return { ...found, total, more: false, bars: null };
}

async function find(db: Connection, selection: Selection, paging: Paging): Promise<Found> {
  const { scope, where, likely, order } = selection;
  const [self] = scope;
  if (where === 'true' && !order && !self.table.isView && !hasProbabilities(self))
    return browse(db, selection, paging);
  const id = rowId(self);
  const most = order ? undefined : Math.max(MOST_COUNTED, paging.offset + paging.limit);
  const columns = [
    `${id.sql} AS id`,
    `${hasProbabilities(self) ? 'r.expectation' : 'NULL::float8'} AS expectation`,
    `${order?.value ?? 'NULL'} AS rank`,
  ];
  const [found] = await select<Omit<Found, 'more'>>(
    db,
    `WITH matched AS MATERIALIZED (SELECT ${columns.join(', ')} FROM ${self.table.quoted} AS r WHERE ${where}),
          kept AS NOT MATERIALIZED (SELECT * FROM matched WHERE ${likely} ${most ? `LIMIT ${most + 1}` : ''}),
          counted AS MATERIALIZED (SELECT count(*)::float8 AS total FROM kept)
     SELECT total,
            ARRAY(SELECT id FROM kept ${order ? `ORDER BY rank ${order.direction}, id` : ''}
                  LIMIT $1 OFFSET $2)::text[] AS page,
            ARRAY(SELECT id::text FROM kept
                  WHERE hash${id.type}(id) & 1048575 < 1048576 * ${SAMPLE}::float8 / greatest(total, 1)) AS sample,
            (SELECT json_object_agg(bar, count) FROM (
               SELECT least(floor(expectation * ${BARS})::int, ${BARS - 1}) AS bar, count(*) FROM matched
               WHERE ${hasProbabilities(self)} GROUP BY 1) AS bars) AS bars
     FROM counted`,
    [paging.limit, paging.offset],
  );
  const total = Math.min(found.total, most ?? Infinity);
  return { ...found, total, more: total < found.total };
}

const shorten = (value: string | null): string | null =>
  value && value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value;

/** Call `prepareSearch` first. It is right without the indexes too, but slow. */
export function search(
  db: Connection,
  app: App,
  relation: Relation,
  request: Request & Paging,
): Promise<SearchResults> {
  return inSnapshot(db, async () => {
    const selection = await selectionFor(db, app, relation, request);
    const { scope, sought } = selection;
    const [self] = scope;
    const { total, more, page, sample, bars } = await find(db, selection, request).catch(
      blameQuery,
    );
    const id = rowId(self);
    const read = await readRows(db, self, `${id.sql} = ANY($1::${id.type}[])`, [page]);
    const rows = page.map((wanted) => read.find(({ id }) => id === wanted)!);
    const facts = await describeRows(db, scope, rows, { sought, longest: 600 });
    const columns = fieldsOf(self)
      .filter(({ column }) => !relation.variable || !/^(dd_label|expectation)$/.test(column))
      .map(({ column, type }) => ({ name: column, type }));
    const links = linksOf(app.program, relation);
    return {
      indexing: false,
      columns,
      fields: scope
        .filter(({ close }) => close)
        .flatMap((member) => fieldsOf(member))
        .map((field) => nameOf(scope, field)),
      total,
      more,
      hits: rows.map(({ values }, at) => ({
        ...facts[at],
        values: columns.map(({ name }) => shorten(values[name])),
        links: links(values),
      })),
      histogram: hasProbabilities(self)
        ? Array.from({ length: BARS }, (_, bar) => bars?.[bar] ?? 0)
        : null,
      facets: await countFacets(db, scope, sample, total),
      estimated: more || sample.length < total,
    };
  });
}
