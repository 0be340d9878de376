import { clamp } from '../clamp.js';
import type { Learning } from './shared-state.js';

/** When a fit ends. */
export interface Stopping {
  readonly leastEpochs: number;
  readonly mostEpochs: number;
  /** It has converged once a round of epochs changes the objective by less than this fraction. */
  readonly tolerance: number;
}

/**
 * The stopping rules for each kind of fit.
 * - A small graph's epochs are cheap, so it gets a tighter tolerance.
 * - Sampling noise puts a floor under the tolerance. It can also look like convergence, so a
 *   sampled fit has a least number of epochs.
 * - `trial` fits, for cross-validation, need only be good enough to compare.
 * - Noise would hide a `warm` start's small gains, so a sampled one runs a fixed number of epochs:
 *   about a tenth of the cold start's.
 */
export function stoppingRules(
  { design, labels }: Learning,
  sampled: boolean,
  epochs: number,
  coldEpochs = 0,
): Record<'trial' | 'final' | 'warm', Stopping> {
  const { singles, blocks, fixed } = design;
  const size = singles.rows.parameter.length + blocks.columns.remembered.length + fixed.length;
  const tolerance = clamp(5e-9 * size, sampled ? 5e-4 : 0, 0.005);
  const tenth = Math.min(epochs, Math.max(6, Math.ceil(coldEpochs / 10)));
  return {
    trial: {
      leastEpochs: sampled ? 10_000 / labels.length : 0,
      mostEpochs: Math.min(epochs, 20),
      tolerance: Math.min(0.02, 10 * tolerance),
    },
    final: {
      leastEpochs: sampled ? clamp(500_000 / labels.length, 19, 1000) : 0,
      mostEpochs: epochs,
      tolerance,
    },
    warm: sampled
      ? { leastEpochs: tenth, mostEpochs: tenth, tolerance }
      : { leastEpochs: 0, mostEpochs: epochs, tolerance: Math.min(10 * tolerance, 0.001) },
  };
}
