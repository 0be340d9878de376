import { copyOut, select, type Connection } from '#database';
import { groundedTable, type InferenceRule } from '#ddlog';
import { splitRows } from '#formats';
import {
  HOLDOUT_TABLE,
  OBSERVATION_TABLE,
  variablesTable,
  type Model,
  type VariableRelation,
} from '#plan';
import { FACTOR_FUNCTIONS, GraphBuilder, type FactorGraph } from '#sampler';
import { quoteName } from '#sql';
import { atomColumns, factorsTable, weightsTable } from './ground-factors.js';
import { isCategorical } from './ground-variables.js';

export interface GroundedGraph {
  readonly graph: FactorGraph;
  /** The graph's id for the first weight of each of the model's rules, and then their total. */
  readonly firstWeights: readonly number[];
}

async function readVariables(
  db: Connection,
  builder: GraphBuilder,
  relation: VariableRelation,
): Promise<void> {
  const query = `
    SELECT CASE WHEN dd__label IS NULL THEN 'query'
                WHEN observed.variable_id IS NOT NULL THEN 'observation'
                WHEN held.variable_id IS NOT NULL THEN 'query'
                ELSE 'evidence' END,
           dd__label::int, dd__count, soft.dd_truthiness
    FROM ${quoteName(variablesTable(relation.name))} AS v
    LEFT JOIN (SELECT DISTINCT variable_id FROM ${HOLDOUT_TABLE}) AS held
           ON held.variable_id = v.dd_id
    LEFT JOIN (SELECT DISTINCT variable_id FROM ${OBSERVATION_TABLE}) AS observed
           ON observed.variable_id = v.dd_id
    LEFT JOIN (SELECT dd_id,
                      string_agg(coalesce(dd_truthiness, 0)::text, ' ' ORDER BY dd_value) AS dd_truthiness
               FROM ${quoteName(groundedTable(relation.name))}
               WHERE ${isCategorical(relation)}
               GROUP BY dd_id HAVING count(dd_truthiness) > 0) AS soft
           ON soft.dd_id = v.dd_id
    ORDER BY v.dd_id`;
  for await (const rows of splitRows(copyOut(db, query))) {
    for (const [role, label, count, truthiness] of rows) {
      builder.addVariable({
        role: role as 'query' | 'evidence' | 'observation',
        value: role === 'query' ? undefined : Number(label),
        categories: isCategorical(relation) ? Number(count) : undefined,
        truthiness: truthiness?.split(' ').map(Number),
      });
    }
  }
}

async function readFactors(
  db: Connection,
  builder: GraphBuilder,
  task: string,
  rule: InferenceRule,
  firstWeight: number,
): Promise<void> {
  const atoms = atomColumns(rule);
  const arity = rule.heads.length;
  const variables = new Uint32Array(arity);
  const equals = Uint32Array.from(rule.heads, ({ negated }) => (negated ? 0 : 1));
  const factorFunction = FACTOR_FUNCTIONS[rule.function];
  // Sums of floats depend on their order, and a run must repeat.
  const columns = [...atoms, 'weight', 'feature_value'].join(', ');
  const query = `SELECT ${columns} FROM ${factorsTable(task)} ORDER BY ${columns}`;
  for await (const rows of splitRows(copyOut(db, query))) {
    for (const row of rows) {
      for (let i = 0; i < arity; i++) variables[i] = Number(row[i]);
      for (let i = arity; i < atoms.length; i++) equals[i - arity] = Number(row[i]);
      const weight = firstWeight + Number(row[atoms.length]);
      builder.addFactor(factorFunction, weight, Number(row[atoms.length + 1]), variables, equals);
    }
  }
}

/** Streams what grounding wrote into the sampler's arrays. */
export async function readGraph(db: Connection, model: Model): Promise<GroundedGraph> {
  const builder = new GraphBuilder();
  for (const relation of model.relations) await readVariables(db, builder, relation);
  const firstWeights = [0];
  for (const { task, rule } of model.rules) {
    const [{ count }] = await select<{ count: number }>(
      db,
      `SELECT count(*)::int FROM ${weightsTable(task)}`,
    );
    const { weight } = rule;
    for (let i = 0; i < count; i++) {
      builder.addWeight(weight.kind === 'fixed' ? weight.value : 0, weight.kind === 'fixed');
    }
    const first = firstWeights.at(-1)!;
    await readFactors(db, builder, task, rule, first);
    firstWeights.push(first + count);
  }
  return { graph: builder.build(), firstWeights };
}
