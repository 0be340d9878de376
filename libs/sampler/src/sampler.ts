import { UserError } from '#diagnostics';
import { builtFile } from '#installation';
import { runPool, type PoolControl } from '#threads';
import type { FactorGraph } from './factor-graph.js';
import type { InferenceSettings, LearningSettings } from './settings.js';

export type Control = PoolControl;

export interface Learned {
  readonly weights: Float64Array;
  /** The labels' negative log-likelihood, per label; 0 without labels. */
  readonly loss: number;
}

export interface Marginals {
  /** Variable v's probabilities are those from `offsets[v]` up to `offsets[v + 1]`. */
  readonly offsets: Uint32Array;
  /** P(true) for a Boolean; otherwise one for each category. */
  readonly probabilities: Float64Array;
}

function withThreadLimit(control: Control, limit: number): Control {
  return limit ? { ...control, threads: Math.min(limit, control.threads || limit) } : control;
}

function overflow(): UserError {
  return new UserError('a weight times its feature value is too large to compute with', {
    hint: 'scale down the largest @weight or @feature_value; a weight of 100 already means certainty',
  });
}

/** Fits the weights that are not fixed to the evidence, starting from their initial values. */
export async function learn(
  graph: FactorGraph,
  settings: LearningSettings,
  control: Control = {},
): Promise<Learned> {
  const program = builtFile('libs/sampler/src/learning/program.ts');
  const learned = await runPool<Learned>(
    program,
    { graph, settings },
    withThreadLimit(control, settings.threads),
  );
  if (!Number.isFinite(learned.loss) || !learned.weights.every(Number.isFinite)) throw overflow();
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
  const program = builtFile('libs/sampler/src/inference/program.ts');
  const marginals = await runPool<Marginals>(
    program,
    { graph, weights, settings },
    withThreadLimit(control, settings.threads),
  );
  if (!marginals.probabilities.every(Number.isFinite)) throw overflow();
  return marginals;
}
