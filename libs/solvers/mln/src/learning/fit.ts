// The weights of greatest posterior probability. The likelihood by patches comes first, since it
// needs no sampling. Where patches cut a component, it gives too much credit to an atom's
// neighbours and too little to the evidence, so the true likelihood's gradient is then followed.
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
  /** Of the Gaussian prior around each weight as written, or around 0. */
  readonly priorDeviation?: number;
  /** Whether each evidence file is a database of its own. */
  readonly separate?: boolean;
  readonly seed: number;
  readonly samples?: number;
  readonly deadline: number;
}

export interface Fitted {
  readonly point: Float64Array;
  /** Whether the data bears on each feature. */
  readonly informed: Uint8Array;
  readonly converged: boolean;
}

/** Adds the prior's gradient, and returns its negative logarithm. */
type Prior = (point: Float64Array, gradient: Float64Array) => number;

/** Over all steps, a weight can move by about half of this. */
const REACH = 60;
const LONGEST_STEP = 0.05;
const FORGETTING = 0.02;

/** Stochastic gradient descent on one MC-SAT chain, scaled as in RMSprop; the mean of its last half. */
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
      // Scaling by earlier slopes alone keeps the step unbiased.
      const scale = Math.max(1, Math.sqrt(squares[feature]), Math.abs(slope) / 5);
      point[feature] -= (length * slope) / scale;
      squares[feature] += Math.max(FORGETTING, 1 / (taken + 1)) * (slope ** 2 - squares[feature]);
      if (averaged > 0) mean[feature] += (point[feature] - mean[feature]) / averaged;
    });
  }
  return { point: mean, informed, converged: taken === steps };
}

/** The last feature's weight stays at its mean. */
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
