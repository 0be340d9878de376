import { copyOut, type Connection } from '#base/database';
import { SourceError } from '#base/diagnostics';
import { quoteText } from '#base/sql';
import { splitRows } from '#files/formats';
import type { InferenceRule } from '#language/ddlog';
import type { Model } from '#language/plan';
import { FACTOR_FUNCTIONS, NO_WEIGHT, type GraphBuilder } from '#solvers/sampler';
import { FactorList, type Key } from './factor-list.js';
import { factorsTable, parameterColumns, variableColumns } from './ground-factors.js';
import { Positions } from './positions.js';
import type { WeightTables } from './weight-tables.js';

/**
 * The sampler knows variables and weights by their `position`, counted from 0. These temporary
 * tables say which is which, until the transaction ends.
 */
export interface Numbering {
  /** `position`, `dd_id`, and for a categorical variable `domain`. */
  readonly variables: string;
  /** `position`, `rule`, `parameters`, and `fixed`, its value if it is not learned. */
  readonly weights: string;
}

/**
 * For reading a part of the graph: gives SQL for a condition on a variable. A factor is read if all
 * its variables are in the numbering, and at least one meets the condition.
 */
type Wanted = (variable: string) => string;

interface Source extends Numbering {
  readonly variableCount: number;
  /** By task, for the rules that have table factors. */
  readonly tables: ReadonlyMap<string, WeightTables>;
  /** Absent for the whole graph. */
  readonly wanted?: Wanted;
}

interface Reading extends Source {
  readonly db: Connection;
  readonly builder: GraphBuilder;
  readonly positions: Positions;
}

type Grounded = Model['rules'][number];

/**
 * SQL for the factors to read, each joined to its variables, which are aliased `variable_0` and so
 * on.
 */
function withVariables(
  { variables, wanted }: Reading,
  { task, rule }: Grounded,
  join = '',
): string {
  const heads = variableColumns(rule);
  const joins = heads.map(
    (head) => `JOIN ${variables} AS ${head} ON ${head}.dd_id = factor.${head}`,
  );
  const where = wanted ? `WHERE ${heads.map(wanted).join(' OR ')}` : '';
  return `${factorsTable(task)} AS factor ${joins.join('\n')} ${join} ${where}`;
}

const variableKeys = ({ positions }: Reading, rule: InferenceRule): Key[] =>
  variableColumns(rule).map((head) => ({ sql: `factor.${head}`, positions }));

/**
 * SQL for a hash of a weight's parameters. It is 0 for a rule without any, which has one weight.
 */
const hashOf = (parameters: readonly string[]): string =>
  parameters.reduce((seed, text) => `hashtextextended(${text} COLLATE "C", ${seed})`, '0::bigint');

function checkValue(rule: InferenceRule, value: number): number {
  if (Number.isFinite(value)) return value;
  throw new SourceError(`a feature value is ${value}`, rule.factors.range, {
    hint: 'leave such rows out with a condition in the body',
  });
}

async function readPlainFactors(reading: Reading, grounded: Grounded): Promise<void> {
  const { db, builder } = reading;
  const { task, rule } = grounded;
  const arity = rule.heads.length;
  const isCategorical = rule.function === 'and-categorical';
  const parameters = parameterColumns(rule);
  const weights = await Positions.read(
    db,
    `${reading.weights} WHERE rule = ${quoteText(rule.name)}`,
    hashOf(parameters.map((_, at) => `parameters[${at + 1}]`)),
  );
  const list = await FactorList.read(
    db,
    [
      ...variableKeys(reading, rule),
      ...(isCategorical ? rule.heads.map((_, head) => ({ sql: `value_${head}` })) : []),
      { sql: hashOf(parameters), positions: weights },
    ],
    reading.wanted ? withVariables(reading, grounded) : `${factorsTable(task)} AS factor`,
  );
  const { keys, values, width } = list;
  const variables = new Uint32Array(arity);
  const equals = Uint32Array.from(rule.heads, ({ negated }) => (negated ? 0 : 1));
  const factorFunction = FACTOR_FUNCTIONS[rule.function];
  list.order().forEach((factor) => {
    const at = width * factor;
    for (let i = 0; i < arity; i++) variables[i] = keys[at + i];
    for (let i = 0; isCategorical && i < arity; i++) equals[i] = keys[at + arity + i];
    const value = checkValue(rule, values[factor]);
    builder.addFactor(factorFunction, keys[at + width - 1], value, variables, equals);
  });
}

/** Adds a rule's weight tables (see `WeightTables`), and then the factors that use them. */
async function readTableFactors(
  reading: Reading,
  grounded: Grounded,
  { tables, cells }: WeightTables,
): Promise<void> {
  const { db, builder } = reading;
  const { rule } = grounded;
  const heads = variableColumns(rule);
  const query = `
    SELECT cell.position,
           string_agg(coalesce(weight.position, ${NO_WEIGHT})::text, ' '
                      ORDER BY ${heads.map((_, at) => `value_${at}`).join(', ')})
    FROM (${cells}) AS cell
    LEFT JOIN ${reading.weights} AS weight
           ON rule = ${quoteText(rule.name)} AND weight.parameters = cell.parameters
    GROUP BY cell.position ORDER BY cell.position`;
  const ids: number[] = [];
  for await (const rows of splitRows(copyOut(db, query))) {
    for (const [position, weights] of rows)
      ids[Number(position)] = builder.addTable(weights!.split(' ').map(Number));
  }
  const same = [
    ...parameterColumns(rule).map((name) => `weights.${name} = factor.${name}`),
    ...heads.map((head, at) => `domain_${at} = ${head}.domain`),
  ];
  const list = await FactorList.read(
    db,
    [...variableKeys(reading, rule), { sql: 'weights.position' }],
    withVariables(reading, grounded, `JOIN ${tables} AS weights ON ${same.join(' AND ')}`),
  );
  const { keys, values, width } = list;
  const variables = new Uint32Array(heads.length);
  list.order().forEach((factor) => {
    const at = width * factor;
    for (let i = 0; i < heads.length; i++) variables[i] = keys[at + i];
    builder.addTableFactor(ids[keys[at + width - 1]], checkValue(rule, values[factor]), variables);
  });
}

/** Adds every rule's factors to a graph that has its variables. */
export async function readFactors(
  db: Connection,
  builder: GraphBuilder,
  { rules }: Model,
  source: Source,
): Promise<void> {
  const positions = await Positions.read(db, source.variables, 'dd_id', source.variableCount);
  const reading = { ...source, db, builder, positions };
  for (const rule of rules) {
    const tables = source.tables.get(rule.task);
    await (tables ? readTableFactors(reading, rule, tables) : readPlainFactors(reading, rule));
  }
}
