import { createSchema, hasSchema, select, transaction, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { groundedTable, inferenceTable } from '#language/ddlog';
import { digest, WEIGHTS_TABLE } from '#language/plan';
import { factorsTable } from '#store/grounding';
import { inferTaskOf, type App } from './model.js';
import { holdsWords, isInteger, isText, wordColumns } from './roles.js';
import { describeTables, hasColumns, relationTables, typeOf, type StoredTable } from './tables.js';
import { WORD_FUNCTIONS, wordsOf } from './words.js';

// Search has no tables of its own. It puts indexes on the app's, and PostgreSQL keeps those current.

const SCHEMA = {
  name: 'dd_search',
  version: 1,
  contents: 'search indexes',
  remedy: 'run `deepdive search drop`',
};
const PREFIX = 'dd_search_';
/**
 * A smaller table gets no index on its keys: it scans in a few milliseconds, and an index would
 * slow runs.
 */
const INDEXED_BYTES = 4 * 2 ** 20;
/** A hash index slows down with the rows that share a value. */
const MOST_ROWS_PER_VALUE = 1000;
const LOCK = `hashtext('deepdive search')`;

export interface Index {
  readonly name: string;
  readonly table: StoredTable;
  readonly column: string;
  /** `gin` is for full-text search; `hash` and `btree` are for finding rows by key. */
  readonly method: 'gin' | 'hash' | 'btree';
}

const indexOn = (table: StoredTable, column: string, method: Index['method']): Index => ({
  name: PREFIX + digest([table.quoted, column, method]),
  table,
  column,
  method,
});

const exists = ({ name, table, column, method }: Index): boolean =>
  table.indexes.some((other) => (method === 'gin' ? other.name === name : other.column === column));

/**
 * Chooses an index on the most selective of some columns. Text gets a hash index, because a B-tree
 * would reject a long value inserted later. A text column whose values repeat a lot gets none.
 */
async function keyIndex(
  db: Connection,
  table: StoredTable,
  columns: readonly string[],
): Promise<Index[]> {
  const choices = columns.flatMap((column) => {
    const type = typeOf(table, column);
    if (isText(type)) return indexOn(table, column, 'hash');
    return isInteger(type) || type === 'uuid' ? indexOn(table, column, 'btree') : [];
  });
  if (choices.length === 0 || choices.some(exists)) return choices.filter(exists);
  if (table.bytes < INDEXED_BYTES) return [];
  const [best] = await select<{ column: string }>(
    db,
    `SELECT attname AS column FROM pg_class AS class
     JOIN pg_namespace ON pg_namespace.oid = relnamespace
     JOIN pg_stats ON (schemaname, tablename) = (nspname, relname),
     LATERAL (SELECT CASE WHEN n_distinct < 0 THEN -n_distinct * reltuples ELSE n_distinct END) AS d (kinds)
     WHERE class.oid = to_regclass($1) AND attname = ANY($2)
       AND (attname = ANY($3) OR reltuples < $4 * kinds AND reltuples * coalesce(most_common_freqs[1], 0) < 10 * $4)
     ORDER BY kinds DESC LIMIT 1`,
    [
      table.quoted,
      choices.map(({ column }) => column),
      choices.filter(({ method }) => method === 'btree').map(({ column }) => column),
      MOST_ROWS_PER_VALUE,
    ],
  );
  return choices.filter(({ column }) => column === best?.column);
}

/** The [table, column] pairs by which explanations look up factors and their variables. */
function modelKeys(app: App): [string, string][] {
  return (inferTaskOf(app)?.model.rules ?? []).flatMap(({ task, rule }) =>
    rule.heads.flatMap(({ relation }, at) => {
      const byId = [
        ...(rule.heads.length > 1 || rule.function === 'and-categorical'
          ? [inferenceTable(relation)]
          : []),
        ...(rule.byCategory ? [groundedTable(relation)] : []),
      ];
      return [
        [factorsTable(task), `variable_${at}`] as [string, string],
        ...byId.map((table): [string, string] => [quoteName(table), 'dd_id']),
      ];
    }),
  );
}

async function wantedIndexes(db: Connection, app: App): Promise<Index[]> {
  const { relations } = app.program;
  const tables = await relationTables(db, relations);
  const wanted: Index[] = [];
  const keys: [StoredTable | undefined, readonly string[]][] = [];
  for (const [relation, table] of tables) {
    const words = wordColumns(relation).filter((column) => holdsWords(typeOf(table, column)));
    wanted.push(...words.map((column) => indexOn(table, column, 'gin')));
    if (relation.variable) keys.push([table, relation.variable.keys]);
    for (const { relation: target, columns } of relation.references) {
      const other = tables.get(relations.find(({ name }) => name === target)!);
      keys.push([table, columns.map(({ from }) => from)], [other, columns.map(({ to }) => to)]);
    }
  }
  const ofModel = [...modelKeys(app), [quoteName(WEIGHTS_TABLE), 'wid']];
  const modelTables = await describeTables(
    db,
    ofModel.map(([table]) => table),
  );
  for (const [table, column] of ofModel) keys.push([modelTables.get(table), [column]]);
  for (const [table, columns] of keys) {
    if (hasColumns(table, columns)) wanted.push(...(await keyIndex(db, table!, columns)));
  }
  const byName = new Map(wanted.map((index) => [index.name, index]));
  return [...byName.values()].filter(({ table }) => table.mayIndex);
}

/** Creates the functions that a search for words calls, unless they are there. */
export async function prepareSearch(db: Connection): Promise<void> {
  if (await hasSchema(db, SCHEMA)) return;
  await transaction(db, async () => {
    await db.query(`SELECT pg_advisory_xact_lock(hashtext('deepdive migration'))`);
    if (await hasSchema(db, SCHEMA)) return;
    const [{ server_encoding: encoding }] = await select<{ server_encoding: string }>(
      db,
      'SHOW server_encoding',
    );
    if (encoding !== 'UTF8') {
      throw new UserError(`search needs a database in UTF8, and this one is in ${encoding}`, {
        hint: 'name a new database in db.url, and deepdive will create it so',
      });
    }
    await db.query(createSchema(SCHEMA) + WORD_FUNCTIONS);
  });
}

export async function missingIndexes(db: Connection, app: App): Promise<Index[]> {
  return (await wantedIndexes(db, app)).filter((index) => !exists(index));
}

async function withIndexLock<T>(db: Connection, work: () => Promise<T>): Promise<T> {
  await db.query(`SELECT pg_advisory_lock(${LOCK})`);
  try {
    return await work();
  } finally {
    await db.query(`SELECT pg_advisory_unlock(${LOCK})`).catch(() => {});
  }
}

/**
 * Builds the missing indexes. Each is its own transaction on one table, so it can wait for a run
 * but never deadlock with one.
 */
export async function createIndexes(
  db: Connection,
  app: App,
  onStart?: (index: Index) => void,
): Promise<number> {
  await prepareSearch(db);
  return withIndexLock(db, async () => {
    const missing = await missingIndexes(db, app);
    for (const index of missing) {
      onStart?.(index);
      const { name, table, column, method } = index;
      const quoted = quoteName(column);
      const value = method === 'gin' ? wordsOf(quoted, typeOf(table, column)!) : quoted;
      await db.query(
        `CREATE INDEX IF NOT EXISTS ${name} ON ${table.quoted} USING ${method} (${value})`,
      );
      // The planner needs to know which words are common.
      if (method === 'gin') await db.query(`ANALYZE ${table.quoted}`);
    }
    return missing.length;
  });
}

async function dropOthers(db: Connection, kept: readonly string[]): Promise<number> {
  const others = await select<{ name: string }>(
    db,
    `SELECT oid::regclass::text AS name FROM pg_class
     WHERE relkind = 'i' AND relname ~ '^${PREFIX}[0-9a-f]+$' AND relname <> ALL($1)
       AND pg_has_role(relowner, 'USAGE')`,
    [kept],
  );
  for (const { name } of others) await db.query(`DROP INDEX IF EXISTS ${name}`);
  return others.length;
}

/** Drops those of our indexes that the app's annotations no longer ask for. */
export function dropUnwantedIndexes(db: Connection, app: App): Promise<number> {
  return withIndexLock(db, async () =>
    dropOthers(
      db,
      (await wantedIndexes(db, app)).map(({ name }) => name),
    ),
  );
}

/** Drops all that search has added to a database. Returns the number of indexes. */
export function dropSearch(db: Connection): Promise<number> {
  return withIndexLock(db, async () => {
    const dropped = await dropOthers(db, []);
    await db.query('DROP SCHEMA IF EXISTS dd_search CASCADE');
    return dropped;
  });
}
