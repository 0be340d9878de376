import { isCausedBySql, select, tableColumns, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName, quoteText, type Column } from '#base/sql';
import type { Relation } from '#language/ddlog';
import { isInteger, isText, keyOfRow } from '#review/search';
import type { Key } from './label.js';

/** The columns that name a fact: all that its relation declares. */
export const keyColumns = ({ columns }: Relation): Column[] =>
  columns.map(({ name, type = 'text' }) => ({ name, type }));

/** SQL for the columns of the key `key`, each in its type. */
export const columnsOfKey = (columns: readonly Column[], key = 'key'): string =>
  columns
    .map(({ name, type }) => `(${key} ->> ${quoteText(name)})::${type} AS ${quoteName(name)}`)
    .join(', ');

/**
 * SQL for whether the JSON key has these columns. A key saved before a column was renamed does not.
 */
export const keyHasColumns = (columns: readonly { name: string }[], key = 'key'): string =>
  `${key} ?& ARRAY[${columns.map(({ name }) => quoteText(name)).join(', ')}]::text[]`;

/** Whether these are just the columns that name a fact of the relation. */
export const fitsRelation = ({ columns }: Relation, names: readonly string[]): boolean =>
  names.length === columns.length && columns.every(({ name }) => names.includes(name));

/** Groups saved keys by the columns that they have. */
export function byColumns(keys: readonly Key[]): Key[][] {
  const groups = new Map<string, Key[]>();
  for (const key of keys) {
    const columns = JSON.stringify(Object.keys(key));
    if (!groups.has(columns)) groups.set(columns, []);
    groups.get(columns)!.push(key);
  }
  return [...groups.values()];
}

/**
 * SQL for whether the key of a label of `subject` can be cast to these columns' types. One that was
 * saved before a type was changed may not. PostgreSQL before 16 can only tell by trying each.
 */
export async function keyCasts(
  db: Connection,
  subject: string,
  columns: readonly Column[],
): Promise<string> {
  const typed = columns.filter(({ type }) => !isText(type));
  if (typed.length === 0) return 'true';
  const trial = `
    DECLARE dd_saved record; dd_refused uuid[] := '{}';
    BEGIN
      FOR dd_saved IN SELECT key, hash FROM dd_labelling.labels WHERE subject = ${quoteText(subject)} LOOP
        BEGIN
          PERFORM ${columnsOfKey(typed, 'dd_saved.key')};
        EXCEPTION WHEN data_exception OR check_violation OR not_null_violation THEN
          dd_refused := dd_refused || dd_saved.hash;
        END;
      END LOOP;
      PERFORM set_config('deepdive.refused_keys', dd_refused::text, false);
    END`;
  await db.query(`DO ${quoteText(trial)}`);
  const [{ refused }] = await select<{ refused: string }>(
    db,
    `SELECT current_setting('deepdive.refused_keys') AS refused`,
  );
  return `hash <> ALL(${quoteText(refused)}::uuid[])`;
}

/**
 * Converts an integer as pandas or a spreadsheet writes it (`7.0`, `1.200E+03`) to plain digits.
 * Anything doubtful is left for the database to reject: `1.000` may be a thousand, and `1.2E+17`
 * has lost digits.
 */
function asWholeNumber(value: string): string {
  const [, whole, fraction = '', power] =
    /^\s*(-?\d+)(?:\.(\d+))?(?:e\+?(\d+))?\s*$/i.exec(value) ?? [];
  if (power !== undefined) return Number(power) === fraction.length ? whole + fraction : value;
  return /^00?$/.test(fraction) ? whole : value;
}

/**
 * Normalises keys from a file or a request to the database's spelling: `t` becomes `true`, and `07`
 * becomes `7`. For errors, `placeOf(i)` gives the place of key i in its file, and `placeOf(-1)`
 * just the file.
 */
export async function respellKeys(
  db: Connection,
  relation: Relation,
  keys: readonly Key[],
  placeOf?: (index: number) => string,
): Promise<Key[]> {
  const columns = keyColumns(relation);
  const names = columns.map(({ name }) => name);
  if (!keys.every((key) => fitsRelation(relation, Object.keys(key)))) {
    throw new UserError(`a fact of ${relation.name} is named by ${names.join(', ')}`);
  }
  const given = keys.map((key) =>
    Object.fromEntries(
      columns.map(({ name, type }) => {
        const value = key[name];
        return [name, value && isInteger(type) ? asWholeNumber(value) : value];
      }),
    ),
  );
  try {
    const rows = await select<{ key: Key }>(
      db,
      `SELECT ${keyOfRow(columns, 'typed')} AS key
       FROM jsonb_array_elements($1) WITH ORDINALITY AS given (key, position),
            LATERAL (SELECT ${columnsOfKey(columns, 'given.key')}) AS typed
       ORDER BY given.position`,
      [JSON.stringify(given)],
    );
    return rows.map(({ key }) => key);
  } catch (cause) {
    if (!isCausedBySql(cause)) throw cause;
    // PostgreSQL quotes the value that it refuses.
    const bad = given.findIndex((key) =>
      columns.some(({ name, type }) => !isText(type) && cause.message.includes(`"${key[name]}"`)),
    );
    const place = placeOf ? `${placeOf(bad)}: ` : '';
    throw new UserError(`${place}a key does not fit ${relation.name}: ${cause.message}`, {
      hint:
        placeOf && 'write it as the relation has it; in a spreadsheet, format its column as text',
      cause,
    });
  }
}

/** The keys that match no row of the relation. Empty if its table has not been made yet. */
export async function keysOfNoFact(
  db: Connection,
  relation: Relation,
  keys: readonly Key[],
): Promise<Key[]> {
  const table = quoteName(relation.name);
  const present = (await tableColumns(db, table))?.map(({ name }) => name) ?? [];
  if (!relation.columns.every(({ name }) => present.includes(name))) return [];
  const unmatched = await select<{ key: Key }>(
    db,
    `SELECT key FROM jsonb_array_elements($1) AS given (key)
     EXCEPT SELECT ${keyOfRow(relation.columns, 'r')}::jsonb FROM ${table} AS r`,
    [JSON.stringify(keys)],
  );
  return unmatched.map(({ key }) => key);
}

const ITEMS_OF_SUBJECT =
  'dd_labelling.samples JOIN dd_labelling.items ON sample = id WHERE subject = $1';

/** The keys that match no item in a subject's samples. Empty if the subject has no sample. */
export async function keysOfNoItem(
  db: Connection,
  subject: string,
  keys: readonly Key[],
): Promise<Key[]> {
  const unmatched = await select<{ key: Key }>(
    db,
    `SELECT key FROM jsonb_array_elements($2) AS given (key) WHERE EXISTS (SELECT FROM ${ITEMS_OF_SUBJECT})
     EXCEPT SELECT key FROM ${ITEMS_OF_SUBJECT}`,
    [subject, JSON.stringify(keys)],
  );
  return unmatched.map(({ key }) => key);
}

/**
 * The key columns of a subject that is not a relation, taken from its latest sample or else its
 * latest label.
 */
export async function knownKeyColumns(
  db: Connection,
  subject: string,
): Promise<string[] | undefined> {
  const [{ key }] = await select<{ key: Key | null }>(
    db,
    `SELECT coalesce((SELECT key FROM ${ITEMS_OF_SUBJECT} ORDER BY id DESC LIMIT 1),
                     (SELECT key FROM dd_labelling.labels WHERE subject = $1 ORDER BY updated DESC LIMIT 1)) AS key`,
    [subject],
  );
  return key ? Object.keys(key) : undefined;
}
