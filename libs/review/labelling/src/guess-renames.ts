import { select, tableColumns, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { inferenceTable, type Relation } from '#language/ddlog';
import { findMarginals, hasOneOf } from '#review/search';
import type { Key } from './label.js';

/** The new name of each key column that has one, or `''` for a column that is to be dropped. */
export type Renames = ReadonlyMap<string, string>;

/** Every order of this many columns is tried. */
const MOST_PERMUTED = 4;
const MOST_KEYS_TRIED = 200;

const ordersOf = (names: readonly string[]): string[][] =>
  names.length === 0
    ? [[]]
    : names.flatMap((first) =>
        ordersOf(names.filter((name) => name !== first)).map((rest) => [first, ...rest]),
      );

export const renameKey = (key: Key, renames: Renames): Key =>
  Object.fromEntries(
    Object.entries(key)
      .map(([name, value]) => [renames.get(name) ?? name, value] as const)
      .filter(([name]) => name !== ''),
  );

/** A saved key does not keep the order of its columns. An old table may, or an item of a sample. */
async function formerOrder(
  db: Connection,
  subject: string,
  columns: readonly string[],
): Promise<string[] | undefined> {
  const table = await tableColumns(db, quoteName(inferenceTable(subject)));
  const [item] = await select<{ fields: [string][] }>(
    db,
    `SELECT card -> 'fields' AS fields FROM dd_labelling.samples JOIN dd_labelling.items ON sample = id
     WHERE subject = $1 AND key ?& $2 LIMIT 1`,
    [subject, columns],
  );
  return [table?.map(({ name }) => name), item?.fields.map(([name]) => name)]
    .map((names = []) => names.filter((name) => columns.includes(name)))
    .find(({ length }) => length === columns.length);
}

async function countNamed(db: Connection, relation: Relation, keys: Key[]): Promise<number> {
  const table = await findMarginals(db, relation);
  if (!table) return 0;
  const names = relation.columns.map(({ name }) => name);
  const tuples = keys.map((key) => names.map((name) => key[name]));
  const sql = `SELECT FROM ${table.quoted} AS r WHERE ${hasOneOf(table, names, tuples)}`;
  return (await select(db, sql)).length;
}

/**
 * How some keys of `subject`, which all have the same columns, could become keys of a relation.
 * Columns of the same name stay. The others pair up in the way that names the most facts, or else
 * by position. Returns undefined if the relation has more columns than the keys can fill.
 */
export async function guessRenames(
  db: Connection,
  subject: string,
  keys: readonly Key[],
  relation: Relation,
): Promise<{ renames: Renames; isSure: boolean } | undefined> {
  const [had, wanted] = [Object.keys(keys[0]), relation.columns.map(({ name }) => name)];
  const gone = had.filter((name) => !wanted.includes(name));
  const added = wanted.filter((name) => !had.includes(name));
  if (added.length > gone.length) return undefined;
  const paired = (order: readonly string[]): Renames =>
    new Map(order.map((name, at) => [name, added[at] ?? '']));
  // To drop a column loses its values, so the user must ask for that.
  const keepsAll = gone.length === added.length;
  if (gone.length <= 1 || added.length === 0) return { renames: paired(gone), isSure: keepsAll };

  const former = await formerOrder(db, subject, gone);
  const orders = gone.length <= MOST_PERMUTED ? ordersOf(former ?? gone) : [former ?? gone];
  const tried = keys.slice(0, MOST_KEYS_TRIED);
  const counts: number[] = [];
  for (const renames of orders.map(paired)) {
    const renamed = tried.map((key) => renameKey(key, renames));
    counts.push(await countNamed(db, relation, renamed));
  }
  const most = Math.max(...counts);
  const best = counts.indexOf(most);
  const isAlone = most > 0 && best === counts.lastIndexOf(most);
  const isByPosition = best === 0 && former !== undefined;
  return { renames: paired(orders[best]), isSure: keepsAll && (isAlone || isByPosition) };
}
