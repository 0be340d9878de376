import { isCausedBySql, select, tableColumns, type Connection } from '#database';
import type { Relation } from '#ddlog';
import { UserError } from '#diagnostics';
import { quoteName, quoteText, type Column } from '#sql';
import type { Key } from './label.js';

/** The columns that name a fact: all that its relation declares. */
export const keyColumns = ({ columns }: Relation): Column[] =>
  columns.map(({ name, type = 'text' }) => ({ name, type }));

/** SQL for the key of the row `alias`. */
export function keyOfRow(columns: readonly { name: string }[], alias: string): string {
  const names = columns.map(({ name }) => quoteText(name));
  const values = columns.map(({ name }) => `${alias}.${quoteName(name)}::text`);
  return `jsonb_object(ARRAY[${names.join(', ')}], ARRAY[${values.join(', ')}])`;
}

/** SQL for the columns of the key `key`, each in its type. */
export const columnsOfKey = (columns: readonly Column[], key = 'key'): string =>
  columns
    .map(({ name, type }) => `(${key} ->> ${quoteText(name)})::${type} AS ${quoteName(name)}`)
    .join(', ');

/** SQL for whether the key `key` has these columns. One that was saved before they were renamed has not. */
export const hasColumns = (columns: readonly { name: string }[], key = 'key'): string =>
  `${key} ?& ARRAY[${columns.map(({ name }) => quoteText(name)).join(', ')}]::text[]`;

/** Keys from outside, spelt as the database spells them: `t` becomes `true`, and `07` becomes `7`. */
export async function respellKeys(
  db: Connection,
  relation: Relation,
  keys: readonly Key[],
  file?: string,
): Promise<Key[]> {
  const columns = keyColumns(relation);
  const names = columns.map(({ name }) => name);
  const fits = (key: Key): boolean =>
    Object.keys(key).length === names.length && names.every((name) => Object.hasOwn(key, name));
  if (!keys.every(fits)) {
    throw new UserError(`a fact of ${relation.name} is named by ${names.join(', ')}`);
  }
  try {
    const rows = await select<{ key: Key }>(
      db,
      `SELECT ${keyOfRow(columns, 'typed')} AS key
       FROM jsonb_array_elements($1) WITH ORDINALITY AS given (key, position),
            LATERAL (SELECT ${columnsOfKey(columns, 'given.key')}) AS typed
       ORDER BY given.position`,
      [JSON.stringify(keys)],
    );
    return rows.map(({ key }) => key);
  } catch (cause) {
    if (!isCausedBySql(cause)) throw cause;
    throw new UserError(
      `${file ? `${file}: ` : ''}a key does not fit ${relation.name}: ${cause.message}`,
      { cause },
    );
  }
}

/** Those of these keys that no row of the relation has. If it has not been made yet, none. */
export async function strayKeys(
  db: Connection,
  relation: Relation,
  keys: readonly Key[],
): Promise<Key[]> {
  const table = quoteName(relation.name);
  const present = (await tableColumns(db, table))?.map(({ name }) => name) ?? [];
  if (!relation.columns.every(({ name }) => present.includes(name))) return [];
  const strays = await select<{ key: Key }>(
    db,
    `SELECT key FROM jsonb_array_elements($1) AS given (key)
     EXCEPT SELECT ${keyOfRow(relation.columns, 'r')} FROM ${table} AS r`,
    [JSON.stringify(keys)],
  );
  return strays.map(({ key }) => key);
}
