import { NO_WEIGHT, type FactorGraph } from '../factor-graph.js';
import type { LearningSettings } from '../settings.js';
import { SOFT, UNLABELLED } from '../solve/labels.js';
import type { Features } from './features.js';

/**
 * The least strength, even for a constant feature, so that labels all alike give finite weights.
 */
const LEAST_PRIOR = 0.25;

/**
 * By weight: how many of its factors have a labelled variable. A categorical variable counts only
 * if the factor mentions its label.
 */
export function countUses(graph: FactorGraph, labels: Int32Array): Float64Array {
  const { variables, weights, factors, atoms, tables, tableFactors } = graph;
  const { categories } = variables;
  const touches = (v: number, value: number): boolean =>
    categories[v] ? labels[v] === SOFT || labels[v] === value : labels[v] !== UNLABELLED;
  const uses = new Float64Array(weights.count);
  for (let f = 0; f < factors.count; f++) {
    for (let atom = factors.atomStart[f]; atom < factors.atomStart[f + 1]; atom++) {
      if (!touches(atoms.variable[atom], atoms.equals[atom])) continue;
      uses[factors.weight[f]]++;
      break;
    }
  }
  for (let f = 0; f < tableFactors.count; f++) {
    const [first, second] = [tableFactors.first[f], tableFactors.second[f]];
    for (let a = 0, entry = tables.start[tableFactors.table[f]]; a < categories[first]; a++) {
      for (let b = 0; b < (second < 0 ? 1 : categories[second]); b++) {
        const w = tables.weight[entry++];
        if (w !== NO_WEIGHT && (touches(first, a) || (second >= 0 && touches(second, b))))
          uses[w]++;
      }
    }
  }
  return uses;
}

/** The penalty on a scaled parameter, under a prior of the given strength. */
export type Penalty = (prior: number, parameter: number) => number;

export function penaltyOf(
  { penaltyPerUse, regularization }: LearningSettings,
  prior: number,
  scale: number,
  spread: number,
  uses: number,
): number {
  // A constant feature is a base rate, which the prior should not pull towards a half.
  const strength = Math.max(prior * spread, Math.min(prior, LEAST_PRIOR));
  const forUses = (penaltyPerUse * uses) / scale;
  // Either way the prior's variance is 1 ÷ strength.
  return regularization === 'l1' ? forUses + Math.sqrt(2 * strength) : forUses / scale + strength;
}

export function createPenalty(
  graph: FactorGraph,
  labels: Int32Array,
  weightIds: Int32Array,
  { scale, spread }: Features,
  settings: LearningSettings,
): Penalty {
  const uses = settings.penaltyPerUse > 0 ? countUses(graph, labels) : undefined;
  return (prior, i) => {
    const count = uses && weightIds[i] !== NO_WEIGHT ? uses[weightIds[i]] : 0;
    return penaltyOf(settings, prior, scale[i], spread[i], count);
  };
}
