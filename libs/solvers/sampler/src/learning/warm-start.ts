import type { FactorGraph } from '../factor-graph.js';
import type { LearningSettings } from '../settings.js';

/**
 * A summary of the last cold fit, as plain JSON. A warm start passes it on unchanged, except for
 * the prior, so that many small changes to the graph add up to a cold fit in the end.
 */
export interface Fit {
  readonly prior: number;
  readonly labels: number;
  readonly parameters: number;
  readonly loss: number;
  readonly epochs: number;
}

// A warm start is used only while the graph's size and loss are within this factor of the cold
// fit's, since the prior was chosen for that graph.
const MOST_CHANGE = 1.25;
/** Added to losses before comparing them, since one hard label can double a loss that is near 0. */
const LOSS_FLOOR = 0.05;

function areClose(a: number, b: number): boolean {
  return Math.max(a, b) <= MOST_CHANGE * Math.min(a, b);
}

export function hasLikeSize(last: Fit, now: Pick<Fit, 'labels' | 'parameters'>): boolean {
  return areClose(last.labels, now.labels) && areClose(last.parameters, now.parameters);
}

export function hasLikeLoss(last: Fit, loss: number): boolean {
  return areClose(last.loss + LOSS_FLOOR, loss + LOSS_FLOOR);
}

/**
 * The weights before fitting, which those that affect no label keep. In a warm start these are 0,
 * so that nothing learned from labels that are gone survives.
 */
export function unfittedWeights(
  { initial, fixed }: Pick<FactorGraph['weights'], 'initial' | 'fixed'>,
  { epochs }: LearningSettings,
  last?: Fit,
): Float64Array {
  return last && epochs > 0 ? initial.map((x, w) => (fixed[w] ? x : 0)) : initial.slice();
}
