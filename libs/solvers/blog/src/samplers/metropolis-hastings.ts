import { compileModel, fixEvidence, type CompiledModel } from '../compile/compile-model.js';
import type { Rng } from '../library/distribution.js';
import type { Model } from '../model.js';
import { PartialWorld } from '../world/partial-world.js';
import type { Chain } from './chain.js';
import { addBatch } from './effective-size.js';
import { findFirstWorld } from './first-world.js';
import { Moves } from './moves.js';
import { Tally } from './tally.js';

const STARTS = 3;
const BATCHES = 16;
const LEAST_BURN_IN = 100;
/**
 * Each sweep tries a restart with probability SMALL_WORLD / steps, because a restart is seldom
 * accepted in a world with many free variables.
 */
const SMALL_WORLD = 10;

function walk(
  world: PartialWorld,
  moves: Moves,
  compiled: CompiledModel,
  samples: number,
): Tally[] {
  const { questions, families } = compiled;
  const sweep = (steps: number): void => {
    if (world.rng.random.next() * steps < SMALL_WORLD) moves.restart();
    for (let step = 0; step < steps; step++) moves.step();
    for (const family of families) family.forgetUnused();
  };
  const burnIn = Math.max(LEAST_BURN_IN, Math.ceil(samples / 5));
  let sizes = 0;
  for (let i = 0; i < burnIn; i++) {
    sizes += world.free.length;
    sweep(world.free.length);
  }
  // After burn-in, sweeps have a fixed length. One that varied with the world would bias the chain.
  const steps = Math.ceil(sizes / burnIn);
  const newTallies = (): Tally[] => questions.map(({ type }) => new Tally(type));
  const tallies = newTallies();
  for (let batch = 1, sample = 0; sample < samples; batch++) {
    const recent = newTallies();
    const record = (): void =>
      questions.forEach(({ answer, frame }, i) => recent[i].add(world.evaluate(answer, frame)!, 1));
    for (; sample < (samples * batch) / BATCHES; sample++) {
      sweep(steps);
      world.peek(record);
    }
    tallies.forEach((tally, i) => addBatch(tally, recent[i]));
  }
  return tallies;
}

/** A sample is the world after a sweep, which has about one proposal for each free variable. */
export function metropolisHastings(model: Model, samples: number, rng: Rng): Chain {
  for (let start = 1; ; start++) {
    const world = new PartialWorld(rng);
    const compiled = compileModel(model, world);
    const { evidence, questions, compiler } = compiled;
    fixEvidence(evidence);
    const moves = new Moves(world, compiler.populations);
    const failedObservation = findFirstWorld(model, evidence, world, moves);
    const failed = failedObservation !== undefined;
    if (failed && start < STARTS) continue;
    const tallies = failed
      ? questions.map(({ type }) => new Tally(type))
      : walk(world, moves, compiled, samples);
    return { questions, tallies, failedObservation, maxEffectiveSize: samples };
  }
}
