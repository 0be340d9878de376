import type { Connection } from '#base/database';
import type { Relation } from '#language/ddlog';
import type { SearchResults } from '#review/results';
import { countFacets } from './facets.js';
import { declaredFields, fieldsOf, nameOf } from './fields.js';
import { findRows, type Paging } from './find-rows.js';
import { linksOf } from './links.js';
import type { App } from './model.js';
import { describeRows } from './read-facts.js';
import { readRows } from './rows.js';
import { hasProbabilities, isListed } from './scope.js';
import { blameQuery, selectionFor, type Request } from './selection.js';
import { inSnapshot } from './snapshot.js';

const LONGEST_VALUE = 500;

const shorten = (value: string | null): string | null =>
  value && value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value;

/** Call `prepareSearch` first. Without the indexes the results are the same, only slower. */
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
    const found = await findRows(db, selection, request).catch(blameQuery);
    const { total, count, page, sample } = found;
    const read = await readRows(db, self, isListed(self), [page]);
    const rows = page.map((wanted) => read.find(({ id }) => id === wanted)!);
    const facts = await describeRows(db, scope, rows, { sought, longest: 600 });
    const columns = declaredFields(self).map(({ column, type }) => ({ name: column, type }));
    const links = linksOf(app.program, relation);
    return {
      indexing: false,
      columns,
      fields: scope
        .filter(({ close }) => close)
        .flatMap((member) => fieldsOf(member))
        .map((field) => nameOf(scope, field)),
      total,
      count,
      hits: rows.map(({ values }, at) => ({
        ...facts[at],
        values: columns.map(({ name }) => shorten(values[name])),
        links: links(values),
      })),
      histogram: hasProbabilities(self) ? found.histogram : null,
      facets: await countFacets(db, scope, sample, total),
      estimated: count !== 'exact' || sample.length < total,
    };
  });
}
