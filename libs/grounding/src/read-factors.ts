import { copyOut, type Connection } from '#database';
import type { InferenceRule } from '#ddlog';
import { SourceError } from '#diagnostics';
import { splitRows } from '#formats';
import type { Model } from '#plan';
import { FACTOR_FUNCTIONS, NO_WEIGHT, type GraphBuilder } from '#sampler';
import { quoteText } from '#sql';
import { readNumbers } from './copy-numbers.js';
import { factorsTable, parameterColumns, variableColumns } from './ground-factors.js';
import type { WeightTables } from './weight-tables.js';

/** The sampler numbers from 0. These tables say what it numbers, until the transaction ends. */
export interface Numbering {
  /** `position`, `dd_id`, and for a categorical variable `domain`. */
  readonly variables: string;
  /** `position`, `rule`, `parameters`, and `fixed`, its value if it is not learned. */
  readonly weights: string;
  /** A Boolean column of `variables`, if a factor is read only when that holds for one of its own. */
  readonly needing?: string;
}

type Grounded = Model['rules'][number];

/** Sums of floats depend on their order, and a run must repeat, so rows are sorted by all of `columns`. */
function factorRows(
  { variables, needing }: Numbering,
  { task, rule }: Grounded,
  columns: readonly string[],
  join: string,
): string {
  const heads = variableColumns(rule);
  const list = [...heads.map((head) => `${head}.position`), ...columns, 'feature_value'].join(', ');
  const joins = heads.map(
    (head) => `JOIN ${variables} AS ${head} ON ${head}.dd_id = factor.${head}`,
  );
  const where = needing ? `WHERE ${heads.map((head) => `${head}.${needing}`).join(' OR ')}` : '';
  return `SELECT ${list} FROM ${factorsTable(task)} AS factor ${joins.join('\n')} ${join} ${where} ORDER BY ${list}`;
}

function featureValue(rule: InferenceRule, row: readonly number[]): number {
  const value = row[row.length - 1];
  if (Number.isFinite(value)) return value;
  throw new SourceError(`a feature value is ${value}`, rule.factors.range, {
    hint: 'leave such rows out with a condition in the body',
  });
}

export async function readFactors(
  db: Connection,
  builder: GraphBuilder,
  numbering: Numbering,
  grounded: Grounded,
): Promise<void> {
  const { rule } = grounded;
  const arity = rule.heads.length;
  const values =
    rule.function === 'and-categorical' ? rule.heads.map((_, head) => `value_${head}`) : [];
  const variables = new Uint32Array(arity);
  const equals = Uint32Array.from(rule.heads, ({ negated }) => (negated ? 0 : 1));
  const factorFunction = FACTOR_FUNCTIONS[rule.function];
  // Texts are hashed and compared several times as fast as arrays of them.
  const same = parameterColumns(rule).map((column, at) => `AND parameters[${at + 1}] = ${column}`);
  const join = `JOIN ${numbering.weights} AS weight ON rule = ${quoteText(rule.name)} ${same.join(' ')}`;
  await readNumbers(
    db,
    factorRows(numbering, grounded, [...values, 'weight.position'], join),
    (row) => {
      for (let i = 0; i < arity; i++) variables[i] = row[i];
      for (let i = 0; i < values.length; i++) equals[i] = row[arity + i];
      const weight = row[arity + values.length];
      builder.addFactor(factorFunction, weight, featureValue(rule, row), variables, equals);
    },
  );
}

export async function readTableFactors(
  db: Connection,
  builder: GraphBuilder,
  numbering: Numbering,
  grounded: Grounded,
  { tables, cells }: WeightTables,
): Promise<void> {
  const { rule } = grounded;
  const heads = variableColumns(rule);
  const query = `
    SELECT cell.position,
           string_agg(coalesce(weight.position, ${NO_WEIGHT})::text, ' '
                      ORDER BY ${heads.map((_, at) => `value_${at}`).join(', ')})
    FROM (${cells}) AS cell
    LEFT JOIN ${numbering.weights} AS weight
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
  const join = `JOIN ${tables} AS weights ON ${same.join(' AND ')}`;
  const variables = new Uint32Array(heads.length);
  await readNumbers(db, factorRows(numbering, grounded, ['weights.position'], join), (row) => {
    for (let i = 0; i < heads.length; i++) variables[i] = row[i];
    builder.addTableFactor(ids[row[heads.length]], featureValue(rule, row), variables);
  });
}
