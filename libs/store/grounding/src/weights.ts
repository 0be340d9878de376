import { select, type Connection } from '#base/database';
import { quoteText } from '#base/sql';
import type { InferenceRule } from '#language/ddlog';
import { LEARN_TASK, REUSED_WEIGHTS_TABLE, WEIGHTS_TABLE, type Model } from '#language/plan';
import type { Fit, Learned } from '#solvers/sampler';
import {
  analyze,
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
import { reuseShifts, writeShifts } from './votes/shifts.js';
import { listWeightTables, type WeightTables } from './weight-tables.js';

/**
 * The weights that inference reads. Learned ones are found by their `wid`. Kept ones have only a
 * description, which two weights may share.
 */
const STORED = {
  name: { outputOf: LEARN_TASK },
  columns: [
    { name: 'wid', type: 'bigint' },
    { name: 'description', type: 'text' },
    { name: 'weight', type: 'double precision' },
  ],
};

/** The weights as users see them, fixed ones included. */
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

/**
 * Under `@votes`, the weights as the sampler trained them, before they were combined with the
 * votes. Learning goes on from these.
 */
const TRAINED = workTable(LEARN_TASK, 'trained');

/** Where the weights that are not fixed get their values. */
export type WeightSource = 'zero' | 'stored' | 'trained';

const WID = stableId('weight', 'rule, parameters');
/** As DeepDive words it: `rule--first-second`. */
const DESCRIPTION = `rule || '-' || array_to_string('{""}' || parameters, '-')`;

/** How many factors have each weight, while kept weights are in use. */
const USES = workTable(LEARN_TASK, 'uses');
/** No rows, but the columns of `countUses`, so that a union of no rules is still valid SQL. */
const NO_USES = `SELECT 0::bigint AS wid, '' AS rule, '{}'::text[] COLLATE "C" AS parameters, 0::float8 AS fixed, 0::bigint AS uses WHERE false`;

/**
 * A weight's value if it is not learned. A `@hard` rule's is 0, so that learning ignores it;
 * inference finds such factors by their rule's name.
 */
const fixedValue = ({ weight }: InferenceRule): number | 'NULL' =>
  weight.kind === 'fixed' ? weight.value : weight.kind === 'hard' ? 0 : 'NULL';

/**
 * SQL for a rule's weights, from SQL for their `family` and `parameters`. A family is the weights
 * of one weight table. The sampler reads them together, so they are numbered next to each other.
 */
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

/** SQL for the rows of `usedWeights`, each with its stored `weight`, or 0 if it has none. */
const storedWeights = (weights: string): string => `
  SELECT used.*, coalesce(fixed, learned.weight, kept.weight, 0) AS weight FROM ${weights} AS used
  LEFT JOIN ${quoted(STORED.name)} AS learned ON learned.wid = ${WID}
  LEFT JOIN ${quoted(STORED.name)} AS kept ON kept.description = ${DESCRIPTION}`;

/** SQL for the rows of `usedWeights`, each with its `weight`. */
export function valuedWeights(weights: string, source: WeightSource): string {
  if (source === 'stored') return storedWeights(weights);
  if (source === 'zero') return `SELECT *, coalesce(fixed, 0) AS weight FROM ${weights}`;
  return `
    SELECT used.*, coalesce(fixed, weight, 0) AS weight
    FROM ${weights} AS used LEFT JOIN ${TRAINED} ON wid = ${WID}`;
}

const published = (table: string, valued: string): string => `
  INSERT INTO ${table}
  SELECT ${WID}, fixed IS NOT NULL, coalesce(fixed, 0), ${DESCRIPTION}, weight FROM (${valued}) AS valued
  ORDER BY abs(weight) DESC, 1`;

/** How the stored weights were fitted, for a warm start. */
export async function readFit(db: Connection): Promise<Fit | undefined> {
  const [{ fit }] = await select<{ fit: Fit | null }>(db, `TABLE ${workTable(LEARN_TASK, 'fit')}`);
  return fit ?? undefined;
}

async function writeFit(db: Connection, fit: Fit | undefined): Promise<void> {
  await createWorkTable(db, LEARN_TASK, 'fit', '(fit json)');
  await db.query(`INSERT INTO ${workTable(LEARN_TASK, 'fit')} VALUES ($1)`, [fit]);
}

/** SQL for the weights of the table `numbered`, each with the `weight` that was learned for it. */
async function withLearned(
  db: Connection,
  numbered: string,
  weights: Float64Array,
): Promise<string> {
  await copyNumbers(db, 'dd_learned', 'position int, weight float8', weights.entries());
  return `SELECT * FROM ${numbered} JOIN dd_learned USING (position)`;
}

/**
 * Stores learned weights for inference, and publishes them. `numbered` is the table of their
 * positions. After a warm start every weight has moved a little, so all are rewritten. A cold start
 * may give the same weights again, so they are compared, and later tasks may have nothing to do.
 */
export async function writeWeights(
  db: Connection,
  numbered: string,
  { weights, fit }: Learned,
  { warm = false } = {},
): Promise<Written> {
  await writeFit(db, fit);
  await writeShifts(db, []);
  return publishWeights(db, await withLearned(db, numbered, weights), warm && fit !== undefined);
}

/** Keeps the sampler's weights as the `trained` ones, without publishing them. */
export async function writeTrainedWeights(
  db: Connection,
  numbered: string,
  { weights, fit }: Learned,
): Promise<void> {
  await writeFit(db, fit);
  const valued = await withLearned(db, numbered, weights);
  const rows = `AS SELECT ${WID} AS wid, weight FROM (${valued}) AS valued WHERE fixed IS NULL`;
  await createWorkTable(db, LEARN_TASK, 'trained', rows);
  await analyze(db, TRAINED, { roughly: true });
}

/** Stores and publishes the weights that the SQL `valued` gives. `moved` says that most have changed. */
export async function publishWeights(
  db: Connection,
  valued: string,
  moved: boolean,
): Promise<Written> {
  const write = (target: Target, insert: (table: string) => string): Promise<Written> =>
    replaceRows(db, target, LEARN_TASK, (table) => db.query(insert(table)), { moved });
  await write(
    STORED,
    (table) =>
      `INSERT INTO ${table} SELECT ${WID}, NULL, weight FROM (${valued}) AS valued WHERE fixed IS NULL`,
  );
  return write(PUBLISHED, (table) => published(table, valued));
}

/**
 * SQL for each weight of these factors, with its `wid` and its `uses`: the sum of `sign` over its
 * factors. For a delta of factors, that is the change in its uses.
 */
function countUses(rule: InferenceRule, factors: string, sign: string): string {
  const columns = parameterColumns(rule);
  return `
    SELECT ${WID} AS wid, * FROM (
      SELECT ${quoteText(rule.name)}::text AS rule, ${parametersOf(rule)} AS parameters,
             ${fixedValue(rule)}::float8 AS fixed, sum(${sign}) AS uses
      FROM ${factors} AS r GROUP BY ${columns.join(', ') || '()'}) AS counted
    WHERE uses <> 0`;
}

/**
 * Updates the published weights from the changed factors alone, while kept weights are in use. It
 * adds each weight's change in uses to its stored count. A weight whose new total is 0 has left the
 * graph, and one whose total equals the change has just entered it. Only those are written.
 */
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
  await reuseShifts(db);
  // A table factor's weights also change with its variables' categories, which the changed factors
  // do not show. With such a rule, all the weights are listed again.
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
