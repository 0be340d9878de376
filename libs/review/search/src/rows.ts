import { select, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import type { FactKey } from '#review/results';
import { hasOneOf, type Tuple } from './keys.js';
import { textColumns } from './roles.js';
import { rowId, type Member } from './scope.js';
import { typeOf } from './tables.js';

export interface Row {
  readonly id: string;
  /** Every column, as text. */
  readonly values: FactKey;
  readonly tokens?: readonly string[];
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

/** For each tuple, a row whose columns have those values as text, if there is one. It takes one query. */
export async function lookUp(
  db: Connection,
  member: Member,
  columns: readonly string[],
  tuples: readonly (Tuple | undefined)[],
): Promise<(Row | undefined)[]> {
  const wanted = tuples.filter((tuple) => tuple !== undefined);
  if (wanted.length === 0) return tuples.map(() => undefined);
  const rows = await readRows(db, member, hasOneOf(member.table, columns, wanted));
  const byTuple = new Map(
    rows
      .toReversed()
      .map((row) => [JSON.stringify(columns.map((column) => row.values[column])), row]),
  );
  return tuples.map((tuple) => tuple && byTuple.get(JSON.stringify(tuple)));
}
