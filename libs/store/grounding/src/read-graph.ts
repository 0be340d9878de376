import { copyOut, select, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { splitRows } from '#files/formats';
import { groundedTable, variablesTable } from '#language/ddlog';
import {
  HOLDOUT_TABLE,
  OBSERVATION_TABLE,
  WEIGHTS_TABLE,
  type Model,
  type VariableRelation,
} from '#language/plan';
import { GraphBuilder, type FactorGraph } from '#solvers/sampler';
import { scratchTable } from '#store/incremental';
import { binaryRows, rowBytes, smallNumberAt } from './binary-rows.js';
import { isCategorical, names } from './ground-variables.js';
import { readFactors, type Numbering } from './read-factors.js';
import { withoutIdleRules } from './votes/rules-in-use.js';
import { listWeightTables, type WeightTables } from './weight-tables.js';
import { addVerdictFactors } from './verdicts/apply-verdicts.js';
import { usedWeights, valuedWeights, type WeightSource } from './weights.js';

export interface GroundedGraph extends Numbering {
  readonly graph: FactorGraph;
}

/**
 * Makes a temporary table that gives each variable its position, or only those whose ids are in the
 * table `among`. They go in the order of their keys, which keeps neighbours close in memory, and is
 * the same however the rows arrived.
 */
export async function numberVariables(
  db: Connection,
  model: Model,
  among?: string,
): Promise<{ table: string; rows: number }> {
  const lists = model.relations.map(
    ({ name, keys, categories }, index) => `
      SELECT ${index} AS relation, row_number() OVER (ORDER BY ${names(keys)}) AS rank,
             dd_id, dd__label::int AS label, dd__count AS categories,
             ${categories.length > 0 ? 'dd__domain' : 'NULL::bigint'} AS domain
      FROM ${quoteName(variablesTable(name))} ${among ? `WHERE dd_id IN (TABLE ${among})` : ''}`,
  );
  const { table, rows } = await scratchTable(
    db,
    'variables',
    `SELECT (row_number() OVER (ORDER BY relation, rank) - 1)::int AS position, relation, dd_id, label, categories, domain
     FROM (${lists.join(' UNION ALL ')}) AS listed`,
  );
  const [collision] = await select<{ id: string }>(
    db,
    `SELECT dd_id AS id FROM ${table} GROUP BY dd_id HAVING count(*) > 1 LIMIT 1`,
  );
  if (!collision) return { table, rows };
  throw new UserError(`the keys of two variables have the same hash, dd_id ${collision.id}`, {
    hint: 'rename the relation of either, which gives its variables other ids',
  });
}

/**
 * SQL for numbered variables, each with its `role`. A held-out label is hidden from the sampler.
 */
export const withRoles = (variables: string): string => `(
  SELECT v.*, CASE WHEN label IS NULL THEN 'query'
                   WHEN observed.variable_id IS NOT NULL THEN 'observation'
                   WHEN held.variable_id IS NOT NULL THEN 'query'
                   ELSE 'evidence' END AS role
  FROM ${variables} AS v
  LEFT JOIN (SELECT DISTINCT variable_id FROM ${HOLDOUT_TABLE}) AS held
         ON held.variable_id = v.dd_id
  LEFT JOIN (SELECT DISTINCT variable_id FROM ${OBSERVATION_TABLE}) AS observed
         ON observed.variable_id = v.dd_id)`;

/** SQL for the `dd_id` and the `shares` of each categorical variable whose rules give a truthiness. */
export function truthinessOf({ name }: VariableRelation, where: string): string {
  const table = quoteName(groundedTable(name));
  return `
    SELECT dd_id, array_agg(coalesce(dd_truthiness, 0) ORDER BY dd_value) AS shares FROM ${table}
    WHERE dd_id IN (SELECT dd_id FROM ${table} WHERE dd_truthiness IS NOT NULL AND ${where})
    GROUP BY dd_id`;
}

/** By position, the soft labels of a relation's variables, for those that have one. */
async function readSoftLabels(
  db: Connection,
  variables: string,
  relation: VariableRelation,
  index: number,
  table?: string,
): Promise<Map<number, number[]>> {
  const soft = new Map<number, number[]>();
  if (!table && !isCategorical(relation)) return soft;
  const rows = table ?? `(${truthinessOf(relation, `dd_id IN (SELECT dd_id FROM ${variables})`)})`;
  const query = `
    SELECT position, array_to_string(shares, ' ')
    FROM ${rows} AS soft JOIN ${variables} AS v USING (dd_id) WHERE relation = ${index}`;
  for await (const block of splitRows(copyOut(db, query))) {
    for (const [position, shares] of block)
      soft.set(Number(position), shares!.split(' ').map(Number));
  }
  return soft;
}

const ROLE_NAMES = ['query', 'evidence', 'observation'] as const;

/** Adds the numbered variables of one relation, the model's `index`th, to a graph. */
export async function readVariables(
  db: Connection,
  builder: GraphBuilder,
  variables: string,
  relation: VariableRelation,
  index: number,
  softLabels?: string,
): Promise<void> {
  const soft = await readSoftLabels(db, variables, relation, index, softLabels);
  const query = `
    SELECT position::bigint, array_position('{${ROLE_NAMES.join()}}'::text[], role) - 1::bigint,
           coalesce(label, 0)::bigint, categories::bigint
    FROM ${withRoles(variables)} AS v WHERE relation = ${index} ORDER BY v.position`;
  for await (const block of binaryRows(db, query, 4)) {
    for (let row = 0; row < block.byteLength; row += rowBytes(4)) {
      const role = ROLE_NAMES[smallNumberAt(block, row, 1)];
      builder.addVariable({
        role,
        value: role === 'query' ? undefined : smallNumberAt(block, row, 2),
        categories: isCategorical(relation) ? smallNumberAt(block, row, 3) : undefined,
        truthiness: soft.get(smallNumberAt(block, row, 0)),
      });
    }
  }
}

/** Makes a temporary table that gives a position to each weight that the factors use. */
export function numberWeights(
  db: Connection,
  model: Model,
  tables: ReadonlyMap<string, WeightTables>,
  among?: string,
): Promise<{ table: string; rows: number }> {
  return scratchTable(
    db,
    'weights',
    `SELECT (row_number() OVER (ORDER BY rule COLLATE "C", family, parameters) - 1)::int AS position, *
     FROM ${usedWeights(model, tables, among && `variable_0 IN (TABLE ${among})`)} AS used`,
  );
}

/** Passes each numbered weight's starting value to `take`, in order. */
export async function readWeightValues(
  db: Connection,
  weights: string,
  source: WeightSource,
  take: (value: number, fixed: boolean) => void,
): Promise<void> {
  const values = valuedWeights(weights, source);
  const query = `SELECT weight, fixed IS NOT NULL FROM (${values}) AS valued ORDER BY position`;
  for await (const rows of splitRows(copyOut(db, query))) {
    for (const [value, fixed] of rows) take(Number(value), fixed === 't');
  }
}

export interface GraphOptions {
  readonly weights: WeightSource;
  /** A table of ids, to read only those variables and the factors that are wholly among them. */
  readonly among?: string;
  /** A table of soft labels, `dd_id` and `shares`, to use in place of the rules' truthiness. */
  readonly softLabels?: string;
  /** A table from `listVerdicts`, to hold those variables to their verdicts and not their labels. */
  readonly verdicts?: string;
}

/** Streams what grounding wrote into the sampler's arrays, inside a transaction. */
export async function readGraph(
  db: Connection,
  whole: Model,
  { weights: source, among, softLabels, verdicts }: GraphOptions,
): Promise<GroundedGraph> {
  const model = source === 'stored' ? await withoutIdleRules(db, whole, WEIGHTS_TABLE) : whole;
  // A merge join would sort weights and factors by their parameters, which is slower than hashing.
  await db.query('SET LOCAL enable_mergejoin = off');
  const builder = new GraphBuilder();
  const { table: variables, rows: variableCount } = await numberVariables(db, model, among);
  if (verdicts)
    await db.query(
      `UPDATE ${variables} SET label = NULL WHERE dd_id IN (SELECT dd_id FROM ${verdicts})`,
    );
  for (const [index, relation] of model.relations.entries()) {
    await readVariables(db, builder, variables, relation, index, softLabels);
  }
  const tables = await listWeightTables(db, model, among);
  const { table: weights } = await numberWeights(db, model, tables, among);
  await readWeightValues(db, weights, source, (value, fixed) => builder.addWeight(value, fixed));
  const wanted = among ? (): string => 'true' : undefined;
  await readFactors(db, builder, model, { variables, variableCount, weights, tables, wanted });
  if (verdicts) await addVerdictFactors(db, builder, verdicts, variables);
  return { graph: builder.build(), variables, weights };
}
