import { select, type Connection } from '#base/database';
import type { SearchResults } from '#review/results';
import { elementsOf } from './conditions.js';
import { fieldsOf, nameOf, type Field } from './fields.js';
import { equalsTerm } from './parse-query.js';
import { isText, markedColumns, textColumns } from './roles.js';
import { columnOf, isListed, joinedTo, rowId, type Member, type Scope } from './scope.js';
import { VERDICT_FIELD } from './verdicts.js';

const MOST_VALUES = 12;
const LONGEST_VALUE = 200;

/**
 * The fields to show as facets: a fact's categories, label and verdict, `@navigable` columns, and
 * `@searchable` text columns other than running text.
 */
function facetFields(scope: Scope): Field[] {
  const [self] = scope;
  const close = scope.filter(({ close }) => close);
  const marked = (mark: string) => (member: Member) =>
    fieldsOf(member, markedColumns(member.relation, mark, self.relation));
  const { variable } = self.relation;
  const fields = [
    ...(variable ? fieldsOf(self, [...variable.categories, 'dd_label']) : []),
    ...(self.table.hasVerdicts ? fieldsOf(self, [VERDICT_FIELD]) : []),
    ...close.flatMap(marked('navigable')),
    ...close
      .filter(({ via }) => !via?.many)
      .flatMap(marked('searchable'))
      .filter(
        ({ member, column, type }) =>
          isText(type) && column !== textColumns(member.relation)?.content,
      ),
  ];
  const same = (a: Field, b: Field): boolean => a.member === b.member && a.column === b.column;
  return fields.filter((field, at) => fields.findIndex((other) => same(field, other)) === at);
}

/**
 * The most common values of each facet. They are counted among the row ids in `sample`, and scaled
 * up to `total` rows.
 */
export async function countFacets(
  db: Connection,
  scope: Scope,
  sample: readonly string[],
  total: number,
): Promise<SearchResults['facets']> {
  const fields = sample.length > 0 ? facetFields(scope) : [];
  const id = rowId(scope[0]);
  const counted = new Map<Field, { value: string | null; count: number }[]>();
  for (const member of new Set(fields.map(({ member }) => member))) {
    const own = fields.filter((field) => field.member === member);
    const counts = own.map((field, at) => {
      const elements = elementsOf(field);
      const value = `${elements ? 'element.value' : columnOf(member, field.column)}::text`;
      // Null is a facet value, except in a list or in a relation that refers to the searched one.
      const wanted = `coalesce(length(value) <= ${LONGEST_VALUE}, ${!elements && !member.via?.many})`;
      return `(
        SELECT ${at} AS facet, value, count(*)::float8
        FROM (SELECT DISTINCT dd_row, ${value} AS value
              FROM sampled AS ${member.alias} ${elements ? `, ${elements}` : ''}) AS pairs
        WHERE ${wanted} GROUP BY value ORDER BY 3 DESC, 2 LIMIT ${MOST_VALUES})`;
    });
    const rows = await select<{ facet: number; value: string | null; count: number }>(
      db,
      `WITH sampled AS MATERIALIZED (
         SELECT ${id.sql} AS dd_row, ${own.map(({ column }) => columnOf(member, column)).join(', ')}
         FROM ${joinedTo(scope, member)} WHERE ${isListed(scope[0])})
       ${counts.join(' UNION ALL ')}`,
      [sample],
    );
    for (const [at, field] of own.entries())
      counted.set(
        field,
        rows.filter(({ facet }) => facet === at),
      );
  }
  return fields.flatMap((field) => {
    const name = nameOf(scope, field);
    const values = counted.get(field)!.map(({ value, count }) => ({
      value,
      count: Math.round((count * total) / sample.length),
      clause: equalsTerm(name, value),
    }));
    return values.length > 0 ? { field: name, values } : [];
  });
}
