import {
  compileModel,
  fixEvidence,
  TIMELESS,
  type Evidence,
  type Question,
} from '../compile/compile-model.js';
import { compileTrial } from '../compile/compile-trial.js';
import { IMPOSSIBLE, type Rng } from '../library/distribution.js';
import { randomPart, type Model } from '../model.js';
import { ParticleWorld, type History } from '../world/particle-world.js';
import type { Chain } from './chain.js';
import { Tally } from './tally.js';

interface Particle {
  history: History | undefined;
  /** The weights have a mean of 1. */
  weight: number;
  /** The index of the initial particle that it descends from. */
  readonly ancestor: number;
}

interface Step {
  readonly evidence: Evidence[];
  readonly asked: [Question, Tally][];
}

/** Groups evidence and queries by timestep. Timeless evidence is first, timeless queries last. */
function schedule(evidence: readonly Evidence[], asked: readonly [Question, Tally][]): Step[] {
  const steps = new Map<number, Step>();
  const at = (time: number): Step =>
    steps.get(time) ?? steps.set(time, { evidence: [], asked: [] }).get(time)!;
  for (const one of evidence) at(one.time).evidence.push(one);
  for (const one of asked) at(one[0].time === TIMELESS ? Infinity : one[0].time).asked.push(one);
  return [...steps].sort(([a], [b]) => a - b).map(([, step]) => step);
}

function kish(weights: Iterable<number>): number {
  let [total, squares] = [0, 0];
  for (const weight of weights) [total, squares] = [total + weight, squares + weight * weight];
  return (total * total) / squares;
}

/** Systematic resampling: one draw places equally spaced marks on the weights laid end to end. */
function resample(particles: readonly Particle[], rng: Rng): Particle[] {
  const chosen: Particle[] = [];
  let mark = rng.random.next();
  for (const { history, weight, ancestor } of particles) {
    for (mark -= weight; mark < 0 && chosen.length < particles.length; mark++) {
      chosen.push({ history, weight: 1, ancestor });
    }
  }
  return chosen;
}

/**
 * The effective number of initial particles that still have descendants. A variable drawn at the
 * start has only that many values left.
 */
function effectiveAncestors(particles: readonly Particle[], ancestors: number): number {
  const weights = new Float64Array(ancestors);
  for (const { ancestor, weight } of particles) weights[ancestor] += weight;
  return kish(weights);
}

/** Answers each query from the evidence up to its timestep. */
export function particleFilter(model: Model, samples: number, rng: Rng): Chain {
  const world = new ParticleWorld(rng);
  const { evidence, questions, compiler } = compileModel(model, world);
  const tallies = questions.map(({ type }) => new Tally(type));
  let failedObservation: number | undefined;
  let particles = Array.from({ length: samples }, (_, ancestor): Particle => {
    return { history: undefined, weight: 1, ancestor };
  });
  // The log marginal likelihood of the evidence so far. It weights this chain when chains merge.
  let logEvidence = 0;
  let maxEffectiveSize = samples;
  let clock = 0;

  const steps = schedule(
    evidence,
    questions.map((question, i) => [question, tallies[i]]),
  );
  for (const step of steps) {
    if (step.evidence.length > 0) {
      if (kish(particles.map(({ weight }) => weight)) < samples / 2)
        particles = resample(particles, rng);
      fixEvidence(step.evidence);
      const passes = compileTrial(compiler, {
        evidence: step.evidence,
        questions: [],
        clamps: true,
        answers: [],
        onRejected: (observation) => (failedObservation = observation),
      });
      clock++;
      const logWeights = particles.map((particle) => {
        if (particle.weight === 0) return IMPOSSIBLE;
        particle.history = world.resume(particle.history, clock);
        return passes() ? Math.log(particle.weight) + world.logWeight : IMPOSSIBLE;
      });
      const top = logWeights.reduce((a, b) => Math.max(a, b));
      if (top === IMPOSSIBLE) return { questions, tallies, failedObservation, maxEffectiveSize };
      const weights = logWeights.map((logWeight) => Math.exp(logWeight - top));
      const mean = weights.reduce((a, b) => a + b) / weights.length;
      particles.forEach((particle, i) => (particle.weight = weights[i] / mean));
      logEvidence += top + Math.log(mean);
      maxEffectiveSize = Math.min(maxEffectiveSize, kish(weights));
    }
    if (step.asked.length === 0) continue;
    clock++;
    for (const [, tally] of step.asked) tally.rescale(logEvidence);
    for (const particle of particles) {
      if (particle.weight === 0) continue;
      particle.history = world.resume(particle.history, clock);
      for (const [{ answer, frame }, tally] of step.asked) {
        tally.add(world.evaluate(answer, frame)!, particle.weight);
      }
    }
  }
  const isLasting = ({ time, query }: Question): boolean =>
    time === TIMELESS && randomPart(model.queries[query].subject, model) !== undefined;
  if (questions.some(isLasting))
    maxEffectiveSize = Math.min(maxEffectiveSize, effectiveAncestors(particles, samples));
  return { questions, tallies, failedObservation: undefined, maxEffectiveSize };
}
