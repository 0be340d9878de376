import { select, type Connection } from '#base/database';
import { quoteName, quoteText } from '#base/sql';
import type { FactKey } from '#review/results';
import { isInteger, isText, textColumns } from './roles.js';
import { rowId, type Member } from './scope.js';
import { typeOf } from './tables.js';

export interface Row {
  readonly id: string;
  /** Every column, as text. */
  readonly values: FactKey;
  readonly tokens?: readonly string[];
}

/** SQL for the key of the row `alias`, as `json`: these columns in their order, each as text. */
export function keyOfRow(columns: readonly { name: string }[], alias: string): string {
  const names = columns.map(({ name }) => quoteText(name));
  const values = columns.map(({ name }) => `${alias}.${quoteName(name)}::text`);
  return `json_object(ARRAY[${names.join(', ')}], ARRAY[${values.join(', ')}])`;
}

/** The rows `r` of a member's table that meet a condition. */
export async function readRows(
  db: Connection,
  member: Member,
  where: string,
  parameters: readonly unknown[] = [],
): Promise<Row[]> {
  const { table, relation } = member;
  const texts = table.columns.map(({ name }) => `r.${quoteName(name)}::text`);
  const { tokens = '' } = textColumns(relation) ?? {};
  const rows = await select<{ id: string; texts: (string | null)[]; tokens: unknown }>(
    db,
    `SELECT ${rowId(member).sql}::text AS id, json_build_array(VARIADIC ARRAY[${texts.join(', ')}]) AS texts,
            ${typeOf(table, tokens) ? `to_json(r.${quoteName(tokens)})` : 'NULL'} AS tokens
     FROM ${table.quoted} AS r WHERE ${where}`,
    parameters,
  );
  return rows.map(({ id, texts, tokens }) => ({
    id,
    values: Object.fromEntries(table.columns.map(({ name }, at) => [name, texts[at]])),
    tokens: Array.isArray(tokens) ? tokens.map((token) => String(token ?? '')) : undefined,
  }));
}

type Tuple = readonly (string | null)[];

/** For each tuple, a row whose columns have those values as text, if there is one. It takes one query. */
export async function lookUp(
  db: Connection,
  member: Member,
  columns: readonly string[],
  tuples: readonly (Tuple | undefined)[],
): Promise<(Row | undefined)[]> {
  const wanted = tuples.filter((tuple) => tuple !== undefined);
  if (wanted.length === 0) return tuples.map(() => undefined);
  const literal = (value: string | null): string => (value === null ? 'NULL' : quoteText(value));
  // `exact` compares as text, and decides the result. `near` only lets an index be used, so it is
  // left out for any value that might fail to cast.
  const near = columns.flatMap((column, at) => {
    const type = typeOf(member.table, column);
    const values = [...new Set(wanted.map((tuple) => tuple[at]))];
    const fit = isText(type)
      ? values.every((value) => value !== null)
      : isInteger(type) && values.every((value) => /^-?\d{1,18}$/.test(value ?? ''));
    const list = values.map((value) => (isText(type) ? literal(value) : value));
    return fit ? `r.${quoteName(column)} IN (${list.join(', ')})` : [];
  });
  const exact = `ARRAY[${columns.map((column) => `r.${quoteName(column)}::text`).join(', ')}] IN (
    VALUES ${wanted.map((tuple) => `(ARRAY[${tuple.map(literal).join(', ')}]::text[])`).join(', ')})`;
  const rows = await readRows(db, member, [...near, exact].join(' AND '));
  const byTuple = new Map(
    rows
      .toReversed()
      .map((row) => [JSON.stringify(columns.map((column) => row.values[column])), row]),
  );
  return tuples.map((tuple) => tuple && byTuple.get(JSON.stringify(tuple)));
}
