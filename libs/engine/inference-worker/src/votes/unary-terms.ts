import {
  functionValue,
  NO_WEIGHT,
  type FactorFunctionId,
  type FactorGraph,
} from '#solvers/sampler';

/**
 * Calls `take` for each term of the factors that are on one variable. A term adds weight × `value`
 * to the log-probability of one state. A Boolean's terms are all on true, as log-odds.
 */
export function forEachUnaryTerm(
  { variables, factors, atoms, tables, tableFactors }: FactorGraph,
  take: (variable: number, state: number, weight: number, value: number) => void,
): void {
  for (let factor = 0; factor < factors.count; factor++) {
    const atom = factors.atomStart[factor];
    if (factors.atomStart[factor + 1] > atom + 1) continue;
    const fn = factors.fn[factor] as FactorFunctionId;
    const gain =
      factors.featureValue[factor] *
      (functionValue(fn, 0, 0, true) - functionValue(fn, 0, 0, false));
    const [variable, state] = [atoms.variable[atom], atoms.equals[atom]];
    const isNegated = variables.categories[variable] === 0 && state === 0;
    take(variable, isNegated ? 1 : state, factors.weight[factor], isNegated ? -gain : gain);
  }
  for (let factor = 0; factor < tableFactors.count; factor++) {
    if (tableFactors.second[factor] >= 0) continue;
    const table = tableFactors.table[factor];
    for (let at = tables.start[table]; at < tables.start[table + 1]; at++) {
      if (tables.weight[at] === NO_WEIGHT) continue;
      take(
        tableFactors.first[factor],
        at - tables.start[table],
        tables.weight[at],
        tableFactors.featureValue[factor],
      );
    }
  }
}

/** By variable and state, the sum of the unary terms under these weights. */
export function unarySums(graph: FactorGraph, weights: Float64Array): number[][] {
  const sums = Array.from(graph.variables.categories, (count) => Array<number>(count || 2).fill(0));
  forEachUnaryTerm(graph, (variable, state, weight, value) => {
    sums[variable][state] += weights[weight] * value;
  });
  return sums;
}
