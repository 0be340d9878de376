import { counted, UserError } from '#base/diagnostics';
import { builtFile } from '#base/installation';
import { runPool, type PoolControl } from '#base/threads';
import type { FactorGraph } from './factor-graph.js';
import type { Agreement } from './inference/agreement.js';
import type { Fit } from './learning/warm-start.js';
import type { InferenceSettings, LearningSettings } from './settings.js';

export type Control = PoolControl;

export interface Learned {
  readonly weights: Float64Array;
  /** The labels' negative log-likelihood, per label; 0 without labels. */
  readonly loss: number;
  /** The work done, in passes over the labels, cross-validation included. */
  readonly epochs: number;
  /** What a later `learn` needs for a warm start. Absent if nothing was fitted. */
  readonly fit?: Fit;
}

export interface Marginals {
  /** Variable v's probabilities are those from `offsets[v]` up to `offsets[v + 1]`. */
  readonly offsets: Uint32Array;
  /** P(true) for a Boolean; otherwise one for each category. */
  readonly probabilities: Float64Array;
  readonly agreement: Agreement;
}

export function withThreadLimit(control: Control, limit: number): Control {
  return limit ? { ...control, threads: Math.min(limit, control.threads || limit) } : control;
}

function overflow(): UserError {
  return new UserError('a weight times its feature value is too large to compute with', {
    hint: 'scale down the largest @weight or @feature_value; a weight of 100 already means certainty',
  });
}

export function checkFinite(numbers: ArrayLike<number>): void {
  for (let i = 0; i < numbers.length; i++) if (!Number.isFinite(numbers[i])) throw overflow();
}

export function describeLearning({ loss, epochs, fit }: Learned): string {
  if (!fit) return 'nothing to fit';
  const prior = Number(fit.prior.toPrecision(3));
  return `loss ${loss.toPrecision(3)} a label, prior ${prior}, ${counted(Math.ceil(epochs), 'epoch')}`;
}

/**
 * Fits the weights that are not fixed to the evidence, starting from their initial values. For a
 * warm start, make those the last run's weights (0 for new ones), and pass that run's `fit`.
 */
export async function learn(
  graph: FactorGraph,
  settings: LearningSettings,
  control: Control = {},
  last?: Fit,
): Promise<Learned> {
  const program = builtFile('libs/solvers/sampler/src/learning/program.ts');
  const learned = await runPool<Learned>(
    program,
    { graph, settings, last },
    withThreadLimit(control, settings.threads),
  );
  checkFinite([learned.loss]);
  checkFinite(learned.weights);
  return learned;
}

/** Every variable's marginal probabilities under the given weights. */
export async function infer(
  graph: FactorGraph,
  weights: Float64Array,
  settings: InferenceSettings,
  control: Control = {},
): Promise<Marginals> {
  if (weights.length !== graph.weights.count) {
    throw new RangeError(`The graph has ${graph.weights.count} weights, not ${weights.length}.`);
  }
  const program = builtFile('libs/solvers/sampler/src/inference/program.ts');
  const marginals = await runPool<Marginals>(
    program,
    { graph, weights, settings },
    withThreadLimit(control, settings.threads),
  );
  checkFinite(marginals.probabilities);
  return marginals;
}
