import { compileModel, fixEvidence } from '../compile/compile-model.js';
import { compileTrial } from '../compile/compile-trial.js';
import type { Rng } from '../library/distribution.js';
import type { Model } from '../model.js';
import type { Value } from '../world/value.js';
import { World } from '../world/world.js';
import type { Chain } from './chain.js';
import { Tally } from './tally.js';

/**
 * How far a log-weight may exceed the tallies' scale before they are rescaled, so that the squares
 * of the weights cannot overflow.
 */
const HEADROOM = 50;

const BLOCK = 256;

function sampleBlock(
  samples: number,
  world: World,
  passes: () => boolean,
  answers: readonly Value[],
  tallies: readonly Tally[],
  scale: { log: number },
): void {
  let logWeight = NaN;
  let weight = NaN;
  for (let sample = 0; sample < samples; sample++) {
    world.clear();
    if (!passes()) continue;
    // Discrete evidence often gives the same weight as last time, which saves an exp().
    if (world.logWeight !== logWeight) {
      logWeight = world.logWeight;
      if (logWeight > scale.log + HEADROOM) {
        scale.log = logWeight;
        for (let i = 0; i < tallies.length; i++) tallies[i].rescale(logWeight);
      }
      weight = Math.exp(logWeight - scale.log);
    }
    for (let i = 0; i < tallies.length; i++) tallies[i].add(answers[i], weight);
  }
}

function sampleForwards(model: Model, samples: number, rng: Rng, weighs: boolean): Chain {
  const world = new World(rng);
  const { evidence, questions, families, compiler } = compileModel(model, world);
  if (weighs) fixEvidence(evidence);

  const tallies = questions.map(({ type }) => new Tally(type));
  let failedObservation: number | undefined;
  const answers: Value[] = questions.map(() => null);
  const passes = compileTrial(compiler, {
    evidence,
    questions,
    clamps: weighs,
    answers,
    onRejected: (observation) => (failedObservation = observation),
  });
  const scale = { log: -Infinity };
  for (let left = samples; left > 0; left -= BLOCK) {
    sampleBlock(Math.min(left, BLOCK), world, passes, answers, tallies, scale);
    for (const family of families) family.forgetUnused();
  }
  if (scale.log > -Infinity) failedObservation = undefined;
  return { questions, tallies, failedObservation, maxEffectiveSize: samples };
}

export function likelihoodWeighting(model: Model, samples: number, rng: Rng): Chain {
  return sampleForwards(model, samples, rng, true);
}

export function rejectionSampling(model: Model, samples: number, rng: Rng): Chain {
  return sampleForwards(model, samples, rng, false);
}
