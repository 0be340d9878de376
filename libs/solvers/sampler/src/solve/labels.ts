import type { FactorGraph } from '../factor-graph.js';

/** A variable with no label. */
export const UNLABELLED = -1;
/** A variable whose label is its truthiness. */
export const SOFT = -2;

/** Writes the distribution that a label stands for. `label` is a value, or SOFT. */
export function spreadLabel(
  { categories, truthiness, truthinessAt }: FactorGraph['variables'],
  variable: number,
  label: number,
  into: Float64Array,
): void {
  for (let x = (categories[variable] || 2) - 1; x >= 0; x--) {
    into[x] = label === SOFT ? truthiness[truthinessAt[variable] + x] : x === label ? 1 : 0;
  }
}
