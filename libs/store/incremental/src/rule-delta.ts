import { isDeepStrictEqual } from 'node:util';
import { columnDefinitions, columnList, isCausedBySql, type Connection } from '#base/database';
import { quoteName, type Column } from '#base/sql';
import { changeQueries, type Select, type TableChange } from '#language/ddlog';
import { netDelta, rowsOf, type Delta } from './change-log.js';
import { placesOf, prepareLookup } from './lookups.js';
import { fillScratch, scratchName } from './scratch-tables.js';

/** A table as it was: without its added rows, whose places are to be put in `places`. */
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
 * How the bag union of rules changes with these changes to the tables that they read, and with
 * `further` ones whose columns come first among its own. Nothing, if a rule cannot tell.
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

  const lookups = queries.flatMap(({ lookups }) => lookups);
  for (const table of new Set(lookups.map(({ table }) => table))) {
    const joined = lookups.filter((lookup) => lookup.table === table).map(({ column }) => column);
    // The table as it was includes its removed rows, which must be found as quickly.
    const delta = deltas.get(table);
    const readsBefore =
      delta?.removed && parts.some(({ sql }) => sql.includes(changes.get(table)!.before));
    await prepareLookup(db, quoteName(table), joined, readsBefore ? delta.table : undefined);
  }
  for (const { name, delta, places } of inputs) {
    if (![...groups, ...parts].some(({ sql }) => sql.includes(`${places}.`))) continue;
    await fillScratch(db, places, await placesOf(db, quoteName(name), delta, 1));
  }
  for (const { name, sql } of groups) await fillScratch(db, name, sql);

  // Rows are compared as the table would store them.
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
 * Tries a shortcut, and undoes it if it gives nothing or fails. It mixes old rows with new, which
 * may divide by zero where the rule itself would not; a real fault shows again the long way.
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
