import type { FactorGraph } from '../factor-graph.js';
import type { LearningSettings } from '../settings.js';
import { UNLABELLED } from '../solve/labels.js';
import type { Features } from './features.js';

/** The strength that even a constant feature gets, so that one-sided labels give finite weights. */
const LEAST_PRIOR = 0.25;

/** How many factors of each weight touch a labelled variable; for a categorical one, its label. */
function countUses(
  { variables, weights, factors, atoms }: FactorGraph,
  labels: Int32Array,
): Float64Array {
  const uses = new Float64Array(weights.count);
  for (let f = 0; f < factors.count; f++) {
    for (let atom = factors.atomStart[f]; atom < factors.atomStart[f + 1]; atom++) {
      const v = atoms.variable[atom];
      if (labels[v] === UNLABELLED) continue;
      if (variables.categories[v] && labels[v] >= 0 && labels[v] !== atoms.equals[atom]) continue;
      uses[factors.weight[f]]++;
      break;
    }
  }
  return uses;
}

/** Returns a function from the prior's strength to the penalty on each scaled weight. */
export function createPenalties(
  graph: FactorGraph,
  labels: Int32Array,
  { scale, spread }: Features,
  { penaltyPerUse, regularization }: LearningSettings,
): (prior: number) => Float64Array {
  const l1 = regularization === 'l1';
  const uses = penaltyPerUse > 0 ? countUses(graph, labels) : new Float64Array(scale.length);
  const forUses = uses.map((count, w) => (penaltyPerUse * count) / scale[w] / (l1 ? 1 : scale[w]));
  return (prior) =>
    spread.map((share, w) => {
      // A constant feature is a base rate, which the prior should not pull towards a half.
      const strength = Math.max(prior * share, Math.min(prior, LEAST_PRIOR));
      // Either way the prior's variance is 1 ÷ strength.
      return forUses[w] + (l1 ? Math.sqrt(2 * strength) : strength);
    });
}
