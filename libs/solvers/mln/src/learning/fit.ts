// Finds the weights of greatest posterior probability, in up to two stages. The first maximises a
// composite likelihood over patches (see `patches.ts`), which needs no sampling. If a patch is less
// than a whole component, that overrates an atom's neighbours and underrates the evidence. A second
// stage then follows the true likelihood's gradient, estimated by sampling.
import { Random } from '#base/random';
import { createChain } from '../solving/mc-sat.js';
import { countTrue, HARD, type Network } from '../solving/network.js';
import { likelihoodOf, type Terms } from './likelihood.js';
import { minimise } from './minimise.js';

export interface Training {
  /** Its soft weights are overwritten. */
  readonly network: Network;
  readonly truth: Uint8Array;
  readonly terms: Terms;
}

export interface LearningSettings {
  /** The standard deviation of the Gaussian prior. Its mean is the weight as written, or 0. */
  readonly priorDeviation?: number;
  /** Whether each evidence file is a database of its own. */
  readonly separate?: boolean;
  readonly seed: number;
  readonly samples?: number;
  readonly deadline: number;
}

export interface Fitted {
  readonly point: Float64Array;
  /** For each feature (a weight to learn), whether the data has any effect on it. */
  readonly informed: Uint8Array;
  readonly converged: boolean;
}

/** Adds the gradient of −ln prior to `gradient`, and returns −ln prior. */
type Prior = (point: Float64Array, gradient: Float64Array) => number;

/**
 * About the sum of the initial step size over all steps. Step sizes fall linearly to 0, so a weight
 * can move by about half of this.
 */
const REACH = 60;
const LONGEST_STEP = 0.05;
const FORGETTING = 0.02;

/**
 * Stochastic gradient descent, with gradients from one MC-SAT chain and steps scaled as in RMSprop.
 * Returns the mean of the points of the second half.
 */
function refine(
  { network, truth, terms }: Training,
  start: Fitted,
  prior: Prior,
  settings: LearningSettings,
): Fitted {
  const { weights } = network;
  const { byClause, features, shares } = terms;
  const { starts, items } = byClause;
  const { informed } = start;
  const steps =
    settings.samples ??
    Math.round(Math.min(10_000, Math.max(300, 2e7 / (weights.length + network.atoms))));
  const trained = new Uint8Array(weights.length).map((_, clause) =>
    Math.min(1, countTrue(network, clause, truth)),
  );
  const chain = createChain(network, truth, new Random(settings.seed));
  const point = start.point.slice();
  const mean = point.slice();
  const gradient = new Float64Array(point.length);
  const squares = new Float64Array(point.length);
  const began = Date.now();
  let taken = 0;
  for (let averaged = 0; taken < steps && Date.now() < settings.deadline; taken++) {
    for (let clause = 0; clause < weights.length; clause++) {
      if (weights[clause] === HARD) continue;
      weights[clause] = 0;
      for (let at = starts[clause]; at < starts[clause + 1]; at++)
        weights[clause] += point[features[items[at]]] * shares[items[at]];
    }
    chain.reweigh();
    chain.step(1);
    gradient.fill(0);
    for (let clause = 0; clause < weights.length; clause++) {
      const excess = (chain.counts[clause] > 0 ? 1 : 0) - trained[clause];
      for (let at = starts[clause]; excess !== 0 && at < starts[clause + 1]; at++)
        gradient[features[items[at]]] += excess * shares[items[at]];
    }
    gradient.forEach((slope, feature) => Math.abs(slope) > 1e-9 && (informed[feature] = 1));
    prior(point, gradient);

    const done = Math.min(
      1,
      Math.max(taken / steps, (Date.now() - began) / (settings.deadline - began)),
    );
    const length = Math.min(LONGEST_STEP, REACH / steps) * (1 - done);
    if (done >= 0.5) averaged++;
    gradient.forEach((slope, feature) => {
      // Scale by earlier gradients, not this one, so that the step stays unbiased.
      const scale = Math.max(1, Math.sqrt(squares[feature]), Math.abs(slope) / 5);
      point[feature] -= (length * slope) / scale;
      squares[feature] += Math.max(FORGETTING, 1 / (taken + 1)) * (slope ** 2 - squares[feature]);
      if (averaged > 0) mean[feature] += (point[feature] - mean[feature]) / averaged;
    });
  }
  return { point: mean, informed, converged: taken === steps };
}

/** Fits the weights, starting from their prior `means`. The last weight is held fixed. */
export function fit(training: Training, means: Float64Array, settings: LearningSettings): Fitted {
  const variance = (settings.priorDeviation ?? 2) ** 2;
  const prior: Prior = (point, gradient) => {
    let total = 0;
    means.forEach((mean, feature) => {
      total += (point[feature] - mean) ** 2 / (2 * variance);
      gradient[feature] += (point[feature] - mean) / variance;
    });
    gradient[means.length - 1] = 0;
    return total;
  };
  const { loss, informed, exact } = likelihoodOf(
    training.network,
    training.truth,
    training.terms,
    means.length,
  );
  const objective = (point: Float64Array, gradient: Float64Array): number =>
    loss(point, gradient) + prior(point, gradient);
  const fitted = { ...minimise(objective, means, settings.deadline), informed };
  return exact ? fitted : refine(training, fitted, prior, settings);
}
