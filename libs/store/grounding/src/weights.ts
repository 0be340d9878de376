import { select, type Connection } from '#base/database';
import { quoteText } from '#base/sql';
import type { InferenceRule } from '#language/ddlog';
import { LEARN_TASK, REUSED_WEIGHTS_TABLE, WEIGHTS_TABLE, type Model } from '#language/plan';
import type { Fit, Learned } from '#solvers/sampler';
import {
  createWorkTable,
  prepareLookup,
  quoted,
  replaceRows,
  replaceRowsWhere,
  scratchTable,
  workTable,
  type InputChanges,
  type Target,
  type Written,
} from '#store/incremental';
import { copyNumbers } from './copy-numbers.js';
import { factorsTable, parameterColumns, parametersOf } from './ground-factors.js';
import { stableId } from './stable-id.js';
import { listWeightTables, type WeightTables } from './weight-tables.js';

/** Learned weights have a `wid`. Kept ones have only a description, which two weights may share. */
const STORED = {
  name: { outputOf: LEARN_TASK },
  columns: [
    { name: 'wid', type: 'bigint' },
    { name: 'description', type: 'text' },
    { name: 'weight', type: 'double precision' },
  ],
};

const PUBLISHED = {
  name: WEIGHTS_TABLE,
  columns: [
    { name: 'wid', type: 'bigint' },
    { name: 'isfixed', type: 'boolean' },
    { name: 'initvalue', type: 'double precision' },
    { name: 'description', type: 'text' },
    { name: 'weight', type: 'double precision' },
  ],
};

const WID = stableId('weight', 'rule, parameters');
/** As DeepDive words it: `rule--first-second`. */
const DESCRIPTION = `rule || '-' || array_to_string('{""}' || parameters, '-')`;

/** How many factors have each weight, while kept weights are in use. */
const USES = workTable(LEARN_TASK, 'uses');
const NO_USES = `SELECT 0::bigint AS wid, '' AS rule, '{}'::text[] COLLATE "C" AS parameters, 0::float8 AS fixed, 0::bigint AS uses WHERE false`;

/** A constraint weighs nothing in learning. Inference tells it by its rule. */
const fixedValue = ({ weight }: InferenceRule): number | 'NULL' =>
  weight.kind === 'fixed' ? weight.value : weight.kind === 'hard' ? 0 : 'NULL';

/** `used` gives `family` and `parameters`. The weights of a family are read together, and so lie together. */
const weightsOf = (rule: InferenceRule, used: string): string => `
  SELECT ${quoteText(rule.name)}::text AS rule, family, parameters,
         ${fixedValue(rule)}::float8 AS fixed
  FROM (${used}) AS used`;

function weightsIn(rule: InferenceRule, factors: string, where = 'true'): string {
  const columns = parameterColumns(rule);
  const [select, limit] =
    columns.length > 0 ? [`SELECT DISTINCT ${columns.join(', ')}`, ''] : ['SELECT', 'LIMIT 1'];
  const distinct = `${select} FROM ${factors} AS r WHERE ${where} ${limit}`;
  return weightsOf(
    rule,
    `SELECT 0 AS family, ${parametersOf(rule)} AS parameters FROM (${distinct}) AS r`,
  );
}

function union(selects: readonly string[]): string {
  const none = `SELECT '' AS rule, 0 AS family, '{}'::text[] COLLATE "C" AS parameters, 0::float8 AS fixed WHERE false`;
  return `(${[none, ...selects].join(' UNION ALL ')})`;
}

/** SQL for the weights of the factors that meet a condition: `rule`, `parameters` and `fixed`. */
export function usedWeights(
  { rules }: Model,
  tables: ReadonlyMap<string, WeightTables>,
  where?: string,
): string {
  return union(
    rules.map(({ task, rule }) => {
      const cells = tables.get(task)?.cells;
      if (!cells) return weightsIn(rule, factorsTable(task), where);
      return weightsOf(
        rule,
        `SELECT DISTINCT family, parameters FROM (${cells}) AS cell WHERE parameters IS NOT NULL`,
      );
    }),
  );
}

/** SQL for such rows with their stored `weight`. One that was never learned is 0. */
export const storedWeights = (weights: string): string => `
  SELECT used.*, coalesce(fixed, learned.weight, kept.weight, 0) AS weight FROM ${weights} AS used
  LEFT JOIN ${quoted(STORED.name)} AS learned ON learned.wid = ${WID}
  LEFT JOIN ${quoted(STORED.name)} AS kept ON kept.description = ${DESCRIPTION}`;

const published = (table: string, valued: string): string => `
  INSERT INTO ${table}
  SELECT ${WID}, fixed IS NOT NULL, coalesce(fixed, 0), ${DESCRIPTION}, weight FROM (${valued}) AS valued
  ORDER BY abs(weight) DESC, 1`;

/** How the stored weights were fitted, for a warm start. */
export async function readFit(db: Connection): Promise<Fit | undefined> {
  const [{ fit }] = await select<{ fit: Fit | null }>(db, `TABLE ${workTable(LEARN_TASK, 'fit')}`);
  return fit ?? undefined;
}

/**
 * Stores learned weights for inference, and publishes them. `numbered` is the graph's table.
 * A warm start moves every weight a little, whereas a cold one may give the same ones again.
 */
export async function writeWeights(
  db: Connection,
  numbered: string,
  { weights, fit }: Learned,
  { warm = false } = {},
): Promise<Written> {
  await createWorkTable(db, LEARN_TASK, 'fit', '(fit json)');
  await db.query(`INSERT INTO ${workTable(LEARN_TASK, 'fit')} VALUES ($1)`, [fit]);
  await copyNumbers(db, 'dd_learned', 'position int, weight float8', weights.entries());
  const valued = `SELECT * FROM ${numbered} JOIN dd_learned USING (position)`;
  const write = (target: Target, insert: (table: string) => string): Promise<Written> =>
    replaceRows(db, target, LEARN_TASK, (table) => db.query(insert(table)), {
      moved: warm && fit !== undefined,
    });
  await write(
    STORED,
    (table) =>
      `INSERT INTO ${table} SELECT ${WID}, NULL, weight FROM (${valued}) AS valued WHERE fixed IS NULL`,
  );
  return write(PUBLISHED, (table) => published(table, valued));
}

/** SQL for each weight of these factors, with its `wid` and how many of them have it, by `sign`. */
function countUses(rule: InferenceRule, factors: string, sign: string): string {
  const columns = parameterColumns(rule);
  return `
    SELECT ${WID} AS wid, * FROM (
      SELECT ${quoteText(rule.name)}::text AS rule, ${parametersOf(rule)} AS parameters,
             ${fixedValue(rule)}::float8 AS fixed, sum(${sign}) AS uses
      FROM ${factors} AS r GROUP BY ${columns.join(', ') || '()'}) AS counted
    WHERE uses <> 0`;
}

/** Lists the weights that changed factors have brought into the graph, or taken out of it. */
async function publishTouched(
  db: Connection,
  model: Model,
  { outputs }: InputChanges,
): Promise<Written> {
  const counts = model.rules.flatMap(({ task, rule }) => {
    const delta = outputs.get(task);
    return delta ? countUses(rule, delta.table, 'dd_sign') : [];
  });
  const { table: crossed } = await scratchTable(
    db,
    'crossed',
    `WITH change AS (${[NO_USES, ...counts].join(' UNION ALL ')}),
     counted AS (
       INSERT INTO ${USES} AS stored SELECT wid, uses FROM change
       ON CONFLICT (wid) DO UPDATE SET uses = stored.uses + excluded.uses RETURNING wid, uses AS total
     )
     SELECT * FROM change JOIN counted USING (wid) WHERE total IN (0, uses)`,
  );
  const among = `wid IN (SELECT wid FROM ${crossed})`;
  await db.query(`DELETE FROM ${USES} WHERE ${among} AND uses = 0`);
  await prepareLookup(db, WEIGHTS_TABLE, ['wid']);
  const arrived = `(SELECT rule, parameters, fixed FROM ${crossed} WHERE total > 0)`;
  return replaceRowsWhere(db, PUBLISHED, LEARN_TASK, among, (table) =>
    db.query(published(table, storedWeights(arrived))),
  );
}

/** Takes the kept weights that the user has chosen in place of learned ones, and publishes them. */
export async function reuseWeights(
  db: Connection,
  model: Model,
  changes: InputChanges | undefined,
): Promise<Written> {
  // A table factor's weights change with its variables' categories too, which its own row does not show.
  const traceable = !model.rules.some(({ rule }) => rule.byCategory);
  if (traceable && changes && !changes.tables.has(REUSED_WEIGHTS_TABLE))
    return publishTouched(db, model, changes);
  let used = usedWeights(model, await listWeightTables(db, model));
  if (traceable) {
    const counts = model.rules.map(({ task, rule }) => countUses(rule, factorsTable(task), '1'));
    const { table } = await scratchTable(db, 'uses', [NO_USES, ...counts].join(' UNION ALL '));
    await createWorkTable(db, LEARN_TASK, 'uses', '(wid bigint PRIMARY KEY, uses bigint)');
    await db.query(`INSERT INTO ${USES} SELECT wid, uses FROM ${table}`);
    used = `(SELECT rule, parameters, fixed FROM ${table})`;
  }
  await replaceRows(db, STORED, LEARN_TASK, (table) =>
    db.query(`
      INSERT INTO ${table}
      SELECT NULL, description, avg(weight) FROM ${REUSED_WEIGHTS_TABLE} GROUP BY description`),
  );
  return replaceRows(db, PUBLISHED, LEARN_TASK, (table) =>
    db.query(published(table, storedWeights(used))),
  );
}
