import type { FactorGraph } from '../factor-graph.js';

/** What each weight's feature values are like, so that learning can ignore their units. */
export interface Features {
  /** Their root mean square. Learning works on weight × scale, and on feature value ÷ scale. */
  readonly scale: Float64Array;
  /** How much the feature varies between variables: 1 for a rare one, 0 for a constant. */
  readonly spread: Float64Array;
}

export function describeFeatures({ variables, weights, factors }: FactorGraph): Features {
  const { weight, featureValue } = factors;
  const largest = new Float64Array(weights.count);
  for (let f = 0; f < factors.count; f++) {
    largest[weight[f]] = Math.max(largest[weight[f]], Math.abs(featureValue[f]));
  }
  const count = new Float64Array(weights.count);
  const sum = count.slice();
  const squares = count.slice();
  for (let f = 0; f < factors.count; f++) {
    if (featureValue[f] === 0) continue;
    // Relative to the largest, so that no square overflows.
    const value = featureValue[f] / largest[weight[f]];
    count[weight[f]]++;
    sum[weight[f]] += value;
    squares[weight[f]] += value * value;
  }
  return {
    scale: count.map((n, w) => (n ? largest[w] * Math.sqrt(squares[w] / n) : 1)),
    spread: count.map((n, w) =>
      n ? Math.max(0, 1 - sum[w] ** 2 / (variables.count * squares[w])) : 1,
    ),
  };
}
