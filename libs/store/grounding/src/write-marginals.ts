import { columnList, select, tableColumns, type Connection } from '#base/database';
import { quoteName, quoteText } from '#base/sql';
import { groundedTable, inferenceTable } from '#language/ddlog';
import {
  INFER_TASK,
  LABEL_COLUMNS,
  mapTable,
  type InferTask,
  type MapTask,
  type VariableRelation,
} from '#language/plan';
import {
  countRows,
  createWorkTable,
  prepareLookup,
  replaceRows,
  replaceRowsWhere,
  workTable,
  type Written,
} from '#store/incremental';
import { factOf } from './verdicts/list-verdicts.js';

/**
 * The facts whose probability the last inference changed: `relation`, `fact` (its values as a JSON
 * array), `before` and `after`. A fact that appeared has no `before`; one that vanished, no `after`.
 */
export const MOVES_TABLE = workTable(INFER_TASK, 'moves');

/** The relations that had earlier probabilities for the last inference to be compared with. */
const COMPARED_TABLE = workTable(INFER_TASK, 'compared');

/**
 * Whether the last inference had no earlier probabilities to compare with, and so lists no moves.
 */
export async function wasFirstInference(db: Connection): Promise<boolean> {
  if (!(await tableColumns(db, COMPARED_TABLE))) return false;
  return (await select(db, `TABLE ${COMPARED_TABLE}`)).length === 0;
}

const withMarginals = ({ name }: VariableRelation, variables: string): string => `
  ${quoteName(groundedTable(name))} AS v
  JOIN ${variables} AS numbered ON numbered.dd_id = v.dd_id
  JOIN dd_marginals AS m ON m.position = numbered.position AND m.dd_value = v.dd_value`;

/**
 * Adds to `MOVES_TABLE` the facts whose `incoming` probability differs from the published one.
 * Returns their number.
 */
async function noteMoves(
  db: Connection,
  { name, columns }: VariableRelation,
  incoming: string,
  scope: string,
): Promise<number> {
  const table = quoteName(inferenceTable(name));
  const existing = new Set((await tableColumns(db, table))?.map(({ name }) => name));
  // A first run has nothing to be compared with.
  if (![...columns, { name: 'expectation' }].every(({ name }) => existing.has(name))) return 0;
  await db.query(`INSERT INTO ${COMPARED_TABLE} VALUES ($1)`, [name]);
  const facts = (rows: string): string =>
    `SELECT ${factOf(columns, 'r')} AS fact, expectation FROM ${rows}`;
  const before = facts(`${table} AS r WHERE ${scope}`);
  const { rowCount } = await db.query(`
    INSERT INTO ${MOVES_TABLE}
    SELECT ${quoteText(name)}, fact, old.expectation, new.expectation
    FROM (${before}) AS old FULL JOIN (${facts(`(${incoming}) AS r`)}) AS new USING (fact)
    WHERE old.expectation IS DISTINCT FROM new.expectation`);
  return rowCount!;
}

/**
 * Publishes `dd_marginals` as each `R_inference`. `variables` is the table of their
 * positions. If only some components were inferred, `among` is the table of their variables' ids,
 * and the other rows stay as they are.
 */
export async function writeMarginals(
  db: Connection,
  task: InferTask,
  variables: string,
  among?: string,
): Promise<Written[]> {
  await createWorkTable(
    db,
    task.name,
    'moves',
    '(relation text, fact text, before float8, after float8)',
  );
  await createWorkTable(db, task.name, 'compared', '(relation text)');
  const scope = among ? `dd_id IN (TABLE ${among})` : 'true';
  const written = [];
  for (const relation of task.model.relations) {
    const name = inferenceTable(relation.name);
    const known = [...relation.columns, { name: 'dd_id', type: 'bigint' }, ...LABEL_COLUMNS];
    const columns = [...known, { name: 'expectation', type: 'double precision' }];
    const incoming = `
      SELECT ${columnList(known, 'v')}, m.expectation
      FROM ${withMarginals(relation, variables)}`;
    const fill = (table: string): Promise<unknown> =>
      db.query(
        `INSERT INTO ${table} ${incoming} ORDER BY m.expectation DESC, m.position, m.dd_value`,
      );
    if (among) await prepareLookup(db, quoteName(name), ['dd_id']);
    const moves = await noteMoves(db, relation, incoming, scope);
    // If most probabilities have moved, rewriting the table is quicker than comparing its rows.
    const moved = !among && moves > (await countRows(db, name)) / 2;
    written.push(
      await (among
        ? replaceRowsWhere(db, { name, columns }, task.name, scope, fill)
        : replaceRows(db, { name, columns }, task.name, fill, { moved })),
    );
  }
  return written;
}

/**
 * Publishes `R_map` for each variable relation R: the rows of R that are true in a world. The world
 * is in `dd_marginals`, as probabilities of 0 and 1.
 */
export async function writeWorld(
  db: Connection,
  task: MapTask,
  variables: string,
): Promise<Written[]> {
  const written = [];
  for (const relation of task.model.relations) {
    const { name, columns } = relation;
    const rows = `SELECT ${columnList(columns, 'v')} FROM ${withMarginals(relation, variables)} WHERE m.expectation = 1`;
    const fill = (table: string): Promise<unknown> => db.query(`INSERT INTO ${table} ${rows}`);
    written.push(await replaceRows(db, { name: mapTable(name), columns }, task.name, fill));
  }
  return written;
}
