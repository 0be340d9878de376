import type { FactorGraph } from '../factor-graph.js';
import type { LearningSettings } from '../settings.js';

/** A cold fit, in brief. It is plain JSON, and warm starts hand it on, so small changes add up. */
export interface Fit {
  readonly prior: number;
  readonly labels: number;
  readonly parameters: number;
  readonly loss: number;
  readonly epochs: number;
}

// The last prior is kept only while the graph is like the one that it was chosen for.
const MOST_CHANGE = 1.25;
/** A loss near 0 is doubled by one hard label. */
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

/** The weights before fitting. What a warm start had learned from labels that are gone is dropped. */
export function unfittedWeights(
  { initial, fixed }: Pick<FactorGraph['weights'], 'initial' | 'fixed'>,
  { epochs }: LearningSettings,
  last?: Fit,
): Float64Array {
  return last && epochs > 0 ? initial.map((x, w) => (fixed[w] ? x : 0)) : initial.slice();
}
