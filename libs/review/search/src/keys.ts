import { quoteName, quoteText } from '#base/sql';
import { isInteger, isText } from './roles.js';
import { typeOf, type StoredTable } from './tables.js';

/** Some columns' values, as text. */
export type Tuple = readonly (string | null)[];

/** SQL for the key of the row `alias`, as `json`: these columns in their order, each as text. */
export function keyOfRow(columns: readonly { name: string }[], alias: string): string {
  const names = columns.map(({ name }) => quoteText(name));
  const values = columns.map(({ name }) => `${alias}.${quoteName(name)}::text`);
  return `json_object(ARRAY[${names.join(', ')}], ARRAY[${values.join(', ')}])`;
}

/** SQL for whether the row `r` of a table has one of these tuples. There must be at least one. */
export function hasOneOf(
  table: StoredTable,
  columns: readonly string[],
  tuples: readonly Tuple[],
): string {
  const literal = (value: string | null): string => (value === null ? 'NULL' : quoteText(value));
  // `exact` compares as text, and decides the result. `near` only lets an index be used, so it is
  // left out for any value that might fail to cast.
  const near = columns.flatMap((column, at) => {
    const type = typeOf(table, column);
    const values = [...new Set(tuples.map((tuple) => tuple[at]))];
    const fit = isText(type)
      ? values.every((value) => value !== null)
      : isInteger(type) && values.every((value) => /^-?\d{1,18}$/.test(value ?? ''));
    const list = values.map((value) => (isText(type) ? literal(value) : value));
    return fit ? `r.${quoteName(column)} IN (${list.join(', ')})` : [];
  });
  const exact = `ARRAY[${columns.map((column) => `r.${quoteName(column)}::text`).join(', ')}] IN (
    VALUES ${tuples.map((tuple) => `(ARRAY[${tuple.map(literal).join(', ')}]::text[])`).join(', ')})`;
  return [...near, exact].join(' AND ');
}
