import { columnList, select, type Connection } from '#database';
import { groundedTable } from '#ddlog';
import { describeError, UserError } from '#diagnostics';
import { replaceRows } from '#incremental';
import {
  HOLDOUT_TABLE,
  LABEL_COLUMNS,
  OBSERVATION_TABLE,
  variablesTable,
  type VariableRelation,
  type VariablesTask,
} from '#plan';
import { quoteName } from '#sql';

const ID = { name: 'dd_id', type: 'bigint' };

const names = (columns: readonly string[]): string => columnList(columns.map((name) => ({ name })));

export const isCategorical = (relation: VariableRelation): boolean =>
  relation.categories.length > 0;

/** One row for each variable, or for each of its categories. Ids are dense, in the keys' order. */
async function numberRows(
  db: Connection,
  task: string,
  relation: VariableRelation,
  firstId: number,
): Promise<void> {
  const { name, columns, keys, categories } = relation;
  const table = {
    name: groundedTable(name),
    columns: [...columns, ID, { name: 'dd_value', type: 'int' }, ...LABEL_COLUMNS],
  };
  const value = isCategorical(relation)
    ? `row_number() OVER (PARTITION BY ${names(keys)} ORDER BY ${names(categories)}) - 1`
    : '0';
  await replaceRows(db, table, task, (target) =>
    db.query(`
      INSERT INTO ${target}
      SELECT ${columnList(columns)},
             ${firstId} + dense_rank() OVER (ORDER BY ${names(keys)}) - 1,
             ${value},
             ${isCategorical(relation) ? 'bool_or' : 'bool_and'}(dd_label),
             max(dd_truthiness)
      FROM ${quoteName(name)}
      GROUP BY ${columnList(columns)}`),
  );
}

/** One row for each variable. A categorical one's label is the `dd_value` of its true category. */
async function listVariables(
  db: Connection,
  task: string,
  relation: VariableRelation,
): Promise<number> {
  const keys = relation.keys.map((key) => relation.columns.find(({ name }) => name === key)!);
  const categorical = isCategorical(relation);
  const table = {
    name: variablesTable(relation.name),
    columns: [
      ...keys,
      ID,
      { name: 'dd__label', type: categorical ? 'int' : 'boolean' },
      { name: 'dd__count', type: 'int' },
    ],
  };
  let count = 0;
  await replaceRows(db, table, task, async (target) => {
    const { rowCount } = await db.query(`
      INSERT INTO ${target}
      SELECT ${columnList(keys)}, dd_id,
             ${categorical ? 'min(dd_value) FILTER (WHERE dd_label)' : 'bool_and(dd_label)'},
             count(*)
      FROM ${quoteName(groundedTable(relation.name))}
      GROUP BY ${columnList(keys)}, dd_id`);
    count = rowCount ?? 0;
  });
  return count;
}

/** A hash of its key decides whether a variable is held out, so new rows move no old one. */
function holdoutByKey(relation: VariableRelation, fraction: number): string {
  return `
    INSERT INTO ${HOLDOUT_TABLE}
    SELECT dd_id FROM ${quoteName(variablesTable(relation.name))}
    WHERE dd__label IS NOT NULL
      AND ('x' || left(md5(ROW(${names(relation.keys)})::text), 8))::bit(32)::bigint
          < ${fraction * 2 ** 32}`;
}

async function chooseVariables(
  db: Connection,
  task: string,
  name: string,
  setting: string,
  sql = '',
): Promise<void> {
  const table = { name, columns: [{ name: 'variable_id', type: 'bigint' }] };
  await replaceRows(db, table, task, () =>
    db.query(sql).catch((cause: unknown) => {
      throw new UserError(`deepdive.conf: calibration.${setting}: ${describeError(cause)}`, {
        cause,
      });
    }),
  );
}

/** Gives every variable its id, label and role. Returns how many there are, and are labelled. */
export async function groundVariables(
  db: Connection,
  { name, relations, calibration }: VariablesTask,
): Promise<{ variables: number; labelled: number }> {
  let variables = 0;
  let labelled = 0;
  for (const relation of relations) {
    await numberRows(db, name, relation, variables);
    variables += await listVariables(db, name, relation);
    const [{ count }] = await select<{ count: string }>(
      db,
      `SELECT count(dd__label) FROM ${quoteName(variablesTable(relation.name))}`,
    );
    labelled += Number(count);
  }
  const { holdoutQuery, holdoutFraction, observationQuery } = calibration;
  const holdout =
    holdoutQuery ?? relations.map((relation) => holdoutByKey(relation, holdoutFraction)).join(';');
  await chooseVariables(db, name, HOLDOUT_TABLE, 'holdout_query', holdout);
  await chooseVariables(db, name, OBSERVATION_TABLE, 'observation_query', observationQuery);
  return { variables, labelled };
}
