import { isDeepStrictEqual } from 'node:util';
import { columnDefinitions, columnList, isCausedBySql, type Connection } from '#base/database';
import { quoteName, type Column } from '#base/sql';
import { changeQueries, type Select, type TableChange } from '#language/ddlog';
import { netDelta, rowsOf, type Delta } from './change-log.js';
import { placesOf, prepareLookup } from './lookups.js';
import { fillScratch, scratchName } from './scratch-tables.js';

/**
 * SQL for the parts of a table's change, and for the table as it was before: its present rows, less
 * the added ones, plus the removed ones. The added rows are left out by their ctids, so the caller
 * must put those in the table `places` before it runs SQL that reads `before`.
 */
function tableChange(name: string, delta: Delta, places: string): TableChange {
  const columns = columnList(delta.columns);
  const isOld = `NOT EXISTS (SELECT FROM ${places} WHERE ${places}.dd_place = either.dd_place)`;
  const rows = [`SELECT ${columns}, ctid AS dd_place, -1 AS dd_sign FROM ${quoteName(name)}`];
  if (delta.removed > 0) rows.push(`SELECT ${columns}, NULL, dd_sign FROM ${delta.table}`);
  return {
    added: delta.added > 0 ? rowsOf(delta, 1) : undefined,
    removed: delta.removed > 0 ? rowsOf(delta, -1) : undefined,
    touched: rowsOf(delta),
    // With the conditions outside the union, a join can still use the table's indexes.
    before: `(SELECT ${columns} FROM (${rows.join(' UNION ALL ')}) AS either
      WHERE dd_sign = -1 ${delta.added > 0 ? `AND ${isOld}` : ''})`,
  };
}

/**
 * Works out how the rows of some rules change, from the `deltas` of the tables that they read.
 * `further` deltas, from UDFs, are added as they are; they may lack the last of the columns.
 * Returns undefined if a rule cannot be worked out from changes alone.
 */
export async function ruleDelta(
  db: Connection,
  columns: readonly Column[],
  rules: readonly Select[],
  deltas: ReadonlyMap<string, Delta>,
  further: readonly Delta[] = [],
): Promise<Delta | undefined> {
  // A relation that one UDF fills changes just as that UDF's output does.
  if (deltas.size === 0 && further.length === 1 && isDeepStrictEqual(further[0].columns, columns)) {
    return further[0];
  }
  const size = ({ added, removed }: Delta): number => added + removed;
  const inputs = [...deltas]
    .sort(([, a], [, b]) => size(b) - size(a))
    .map(([name, delta]) => ({ name, delta, places: scratchName('new') }));
  const changes = new Map(
    inputs.map(({ name, delta, places }) => [name, tableChange(name, delta, places)]),
  );
  const queries = rules.map((rule) => changeQueries(rule, changes, scratchName('groups')));
  if (!queries.every((each) => each !== undefined)) return undefined;
  const groups = queries.flatMap(({ groups }) => groups);
  const parts = queries.flatMap(({ parts }) => parts);

  // Index the columns by which the changed rows are joined to whole tables.
  const lookups = queries.flatMap(({ lookups }) => lookups);
  for (const table of new Set(lookups.map(({ table }) => table))) {
    const joined = lookups.filter((lookup) => lookup.table === table).map(({ column }) => column);
    // `before` reads the removed rows from the delta, so the delta needs the same index.
    const delta = deltas.get(table);
    const readsBefore =
      delta?.removed && parts.some(({ sql }) => sql.includes(changes.get(table)!.before));
    await prepareLookup(db, quoteName(table), joined, readsBefore ? delta.table : undefined);
  }
  // Find the added rows' ctids, but only in the tables whose `before` is read.
  for (const { name, delta, places } of inputs) {
    if (![...groups, ...parts].some(({ sql }) => sql.includes(`${places}.`))) continue;
    await fillScratch(db, places, await placesOf(db, quoteName(name), delta, 1));
  }
  for (const { name, sql } of groups) await fillScratch(db, name, sql);

  // Inserting casts the rows to the relation's types, so that they cancel as they would be stored.
  const signed = scratchName('signed');
  const definitions = columnDefinitions([{ name: 'dd_sign', type: 'int' }, ...columns]);
  const inserts = [
    ...parts.map(({ sign, sql }) => `SELECT ${sign}, * FROM (\n${sql}\n) AS part`),
    ...further.map((delta) => `SELECT dd_sign, ${columnList(delta.columns)} FROM ${delta.table}`),
  ].map((rows) => `INSERT INTO ${signed} ${rows}`);
  await db.query(
    [`CREATE TEMP TABLE ${signed} (${definitions}) ON COMMIT DROP`, ...inserts].join(';\n'),
  );
  return netDelta(db, columns, signed);
}

/**
 * Tries an incremental shortcut, and rolls it back if it returns undefined or its SQL fails. Change
 * queries join old rows with new ones, so they may divide by zero, say, where the rule itself would
 * not. A real fault shows again when the caller falls back to making every row.
 */
export async function attempt<T>(
  db: Connection,
  shortcut: () => Promise<T | undefined>,
): Promise<T | undefined> {
  await db.query('SAVEPOINT shortcut');
  const result = await shortcut().catch((error: unknown) => {
    if (!isCausedBySql(error)) throw error;
    if (process.env.DEEPDIVE_DEBUG) console.error(error);
    return undefined;
  });
  await db.query(result === undefined ? 'ROLLBACK TO shortcut' : 'RELEASE shortcut');
  return result;
}
