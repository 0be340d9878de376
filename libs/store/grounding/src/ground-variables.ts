import { columnList, type Connection } from '#base/database';
import { describeError, UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { groundedTable, variablesTable } from '#language/ddlog';
import {
  HOLDOUT_TABLE,
  LABEL_COLUMNS,
  OBSERVATION_TABLE,
  type Table,
  type VariableRelation,
  type VariablesTask,
} from '#language/plan';
import {
  couldBeAmong,
  prepareLookup,
  replaceRows,
  replaceRowsWhere,
  rowsOf,
  scratchTable,
  type Delta,
  type InputChanges,
  type Written,
} from '#store/incremental';
import { stableId } from './stable-id.js';

const ID = { name: 'dd_id', type: 'bigint' };

export const names = (columns: readonly string[]): string =>
  columnList(columns.map((name) => ({ name })));

export const isCategorical = (relation: VariableRelation): boolean =>
  relation.categories.length > 0;

const variableId = ({ name, keys }: VariableRelation): string => stableId(name, names(keys));

/**
 * A relation's grounded table, and SQL for its rows: one for each Boolean variable, or for each
 * category of a categorical one. Duplicates merge. Where their labels disagree, false wins for a
 * Boolean variable, and true for a category.
 */
function groundedRows(relation: VariableRelation, where: string): [Table, string] {
  const { name, columns, keys, categories } = relation;
  const table = {
    name: groundedTable(name),
    columns: [...columns, ID, { name: 'dd_value', type: 'int' }, ...LABEL_COLUMNS],
  };
  const value = isCategorical(relation)
    ? `row_number() OVER (PARTITION BY ${names(keys)} ORDER BY ${names(categories)}) - 1`
    : '0';
  const query = `
    SELECT ${columnList(columns)}, ${variableId(relation)}, ${value},
           ${isCategorical(relation) ? 'bool_or' : 'bool_and'}(dd_label), max(dd_truthiness)
    FROM ${quoteName(name)} AS r WHERE ${where}
    GROUP BY ${columnList(columns)}`;
  return [table, query];
}

/**
 * A relation's table of variables, and SQL for its rows: one for each variable. A categorical
 * variable's label is the `dd_value` of its true category, and its domain is a hash of all its
 * categories.
 */
function variableRows(relation: VariableRelation, where: string): [Table, string] {
  const keys = relation.keys.map((key) => relation.columns.find(({ name }) => name === key)!);
  const categorical = isCategorical(relation);
  const category = `ROW(${names(relation.categories)})::text COLLATE "C"`;
  const table = {
    name: variablesTable(relation.name),
    columns: [
      ...keys,
      ID,
      { name: 'dd__label', type: categorical ? 'int' : 'boolean' },
      { name: 'dd__count', type: 'int' },
      ...(categorical ? [{ name: 'dd__domain', type: 'bigint' }] : []),
    ],
  };
  const query = `
    SELECT ${columnList(keys)}, dd_id,
           ${categorical ? 'min(dd_value) FILTER (WHERE dd_label)' : 'bool_and(dd_label)'}, count(*)
           ${categorical ? `, hashtextextended(string_agg(${category}, '' ORDER BY dd_value), 0)` : ''}
    FROM ${quoteName(groundedTable(relation.name))} WHERE ${where}
    GROUP BY ${columnList(keys)}, dd_id`;
  return [table, query];
}

/**
 * SQL for the ids of the labelled variables to hold out. A hash of its key decides for each, so
 * adding or removing rows does not change which of the others are held out.
 */
function heldOutByKey(relation: VariableRelation, fraction: number, where: string): string {
  return `
    SELECT dd_id FROM (SELECT * FROM ${quoteName(variablesTable(relation.name))} WHERE ${where} OFFSET 0) AS r
    WHERE dd__label IS NOT NULL
      AND ('x' || left(md5(ROW(${names(relation.keys)})::text), 8))::bit(32)::bigint
          < ${fraction * 2 ** 32}`;
}

const chosenTable = (name: string): Table => ({
  name,
  columns: [{ name: 'variable_id', type: 'bigint' }],
});

/** Fills the holdout or observation table by running the user's SQL from deepdive.conf, if any. */
async function chooseByQuery(
  db: Connection,
  task: string,
  name: string,
  setting: string,
  sql = '',
): Promise<void> {
  const run = (): Promise<unknown> =>
    db.query(sql).catch((cause: unknown) => {
      throw new UserError(`deepdive.conf: calibration.${setting}: ${describeError(cause)}`, {
        cause,
      });
    });
  await replaceRows(db, chosenTable(name), task, run, { byName: true });
}

async function groundAll(
  db: Connection,
  task: string,
  relation: VariableRelation,
): Promise<Written> {
  const write = ([table, query]: [Table, string]): Promise<Written> =>
    replaceRows(db, table, task, (target) => db.query(`INSERT INTO ${target} ${query}`));
  await write(groundedRows(relation, 'true'));
  return write(variableRows(relation, 'true'));
}

/** Grounds again the variables whose rows changed. */
async function groundTouched(
  db: Connection,
  { name: task, calibration }: VariablesTask,
  relation: VariableRelation,
  delta: Delta,
): Promise<Written> {
  const rows = rowsOf(delta);
  const ids = `SELECT DISTINCT ${variableId(relation)} AS id FROM ${rows} AS r`;
  const touched = `IN (TABLE ${(await scratchTable(db, 'touched', ids)).table})`;
  const write = async ([table, query]: [Table, string], id = 'dd_id'): Promise<Written> => {
    await prepareLookup(db, quoteName(table.name), [id]);
    return replaceRowsWhere(db, table, task, `${id} ${touched}`, (target) =>
      db.query(`INSERT INTO ${target} ${query}`),
    );
  };
  const keys = relation.keys.map((name) => ({ name }));
  const near = await couldBeAmong(db, quoteName(relation.name), rows, keys);
  await write(groundedRows(relation, `${near} AND ${variableId(relation)} ${touched}`));
  const written = await write(variableRows(relation, `dd_id ${touched}`));
  if (calibration.holdoutQuery === undefined && calibration.holdoutFraction > 0) {
    const heldOut = heldOutByKey(relation, calibration.holdoutFraction, `dd_id ${touched}`);
    await write([chosenTable(HOLDOUT_TABLE), heldOut], 'variable_id');
  }
  return written;
}

/**
 * Gives every variable its id and label, and lists those that are held out or observed. Returns
 * what became of each table of variables that it wrote.
 */
export async function groundVariables(
  db: Connection,
  task: VariablesTask,
  changes: InputChanges | undefined,
): Promise<Written[]> {
  const { name, relations, calibration } = task;
  const written = [];
  for (const relation of relations) {
    const delta = changes?.tables.get(relation.name);
    if (delta) written.push(await groundTouched(db, task, relation, delta));
    else if (!changes) written.push(await groundAll(db, name, relation));
  }
  const { holdoutQuery, holdoutFraction, observationQuery } = calibration;
  if (holdoutQuery !== undefined) {
    await chooseByQuery(db, name, HOLDOUT_TABLE, 'holdout_query', holdoutQuery);
  } else if (!changes) {
    const heldOut = relations.map((relation) => heldOutByKey(relation, holdoutFraction, 'true'));
    await replaceRows(db, chosenTable(HOLDOUT_TABLE), name, (target) =>
      db.query(`INSERT INTO ${target} ${heldOut.join(' UNION ALL ')}`),
    );
  }
  if (observationQuery !== undefined || !changes) {
    await chooseByQuery(db, name, OBSERVATION_TABLE, 'observation_query', observationQuery);
  }
  return written;
}
