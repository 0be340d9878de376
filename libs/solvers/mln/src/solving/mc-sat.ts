// MC-SAT. Each step keeps each true clause of weight w with probability 1 - e^-w, and SampleSAT
// then moves among the worlds that satisfy the kept clauses and the hard ones. Unit clauses and
// clauses of negative weight would freeze their atoms if they were kept, so they enter SampleSAT's
// acceptance probability by their weights instead. A Gibbs sweep follows. The marginals are means
// of its conditional probabilities, not of its draws (Rao-Blackwellisation).
import type { Random } from '#base/random';
import { HARD, blockCount, unitLogOdds, membersOf, type Network } from './network.js';
import { IGNORED, REQUIRED, SampleSat, WEIGHED } from './sample-sat.js';

const { exp, expm1, max, min } = Math;

/** The fraction of a chain that is discarded. In its first half, the temperature falls to 1. */
const BURN_IN = 0.1;
/**
 * On every other step, clauses lighter than this are not kept but count by their weights. Keeping
 * one forbids even a move that gains as much elsewhere.
 */
const STRONG = 3;

export interface Chain {
  /** How many literals of each clause are true now. */
  readonly counts: Int32Array;
  /** The sum, over the steps, of each atom's conditional probability. */
  readonly sums: Float64Array;
  /** Takes one step, with the weights divided by `temperature`. */
  step(temperature: number): void;
  /** To be called when soft weights have been changed in place. */
  reweigh(): void;
}

/** `start` must satisfy all constraints. */
export function createChain(network: Network, start: Uint8Array, random: Random): Chain {
  const { atoms, clauseStarts, weights } = network;
  const state = new SampleSat(network, start.slice());
  const { roles, counts, world, blockOf } = state;
  const { starts, items } = state.occurrences;
  const blocks = Array.from({ length: blockCount(network) }, (_, block) =>
    membersOf(network, block),
  );
  const sliced = Int32Array.from(weights.keys()).filter((clause) => {
    if (weights[clause] === HARD) return false;
    roles[clause] = WEIGHED;
    return clauseStarts[clause + 1] - clauseStarts[clause] > 1;
  });
  const keepChances = new Float64Array(sliced.length);
  const sums = new Float64Array(atoms);
  const masses = new Float64Array(atoms);
  let steps = 0;

  function reweigh(): void {
    for (let at = 0; at < sliced.length; at++) keepChances[at] = -expm1(-weights[sliced[at]]);
    state.unitLogOdds = unitLogOdds(network);
  }

  function slice(temperature: number, leastWeight: number): void {
    for (let at = 0; at < sliced.length; at++) {
      const clause = sliced[at];
      if (weights[clause] < leastWeight) continue;
      const chance = temperature === 1 ? keepChances[at] : -expm1(-weights[clause] / temperature);
      roles[clause] = counts[clause] > 0 && random.next() < chance ? REQUIRED : IGNORED;
    }
  }

  /**
   * What flipping an atom would add to the cost: Infinity unless it leaves all hard clauses true.
   * `broken` is the number of false hard clauses now, which must all contain this atom to be
   * mended.
   */
  function costOfFlip(atom: number, broken: number): number {
    const gained = 2 * atom + world[atom];
    let cost = 0;
    for (let at = starts[gained ^ 1]; at < starts[(gained ^ 1) + 1]; at++) {
      if (counts[items[at]] === 1) cost += weights[items[at]];
    }
    for (let at = starts[gained]; at < starts[gained + 1]; at++) {
      if (counts[items[at]] > 0) continue;
      if (weights[items[at]] === HARD) broken--;
      else cost -= weights[items[at]];
    }
    return broken > 0 ? Infinity : cost;
  }

  function resampleBlock(members: Int32Array, temperature: number): void {
    let chosen = members.find((atom) => world[atom] === 1)!;
    state.flip(chosen);
    let broken = 0;
    for (let at = starts[2 * chosen]; at < starts[2 * chosen + 1]; at++) {
      if (counts[items[at]] === 0 && weights[items[at]] === HARD) broken++;
    }
    let least = Infinity;
    for (const atom of members) least = min(least, (masses[atom] = costOfFlip(atom, broken)));
    let total = 0;
    for (const atom of members) {
      total += masses[atom] = exp((least - masses[atom]) / temperature);
      if (random.next() * total < masses[atom]) chosen = atom;
    }
    for (const atom of members) sums[atom] += masses[atom] / total;
    state.flip(chosen);
  }

  function step(temperature: number): void {
    slice(temperature, steps++ % 2 ? STRONG : 0);
    state.wander(random, temperature);
    // The Gibbs sweep uses the weights, so it may make a kept clause false.
    for (let at = 0; at < sliced.length; at++) roles[sliced[at]] = WEIGHED;
    for (let atom = 0; atom < atoms; atom++) {
      if (blockOf[atom] >= 0) continue;
      const chance = 1 / (1 + exp(costOfFlip(atom, 0) / temperature));
      sums[atom] += world[atom] ? 1 - chance : chance;
      if (random.next() < chance) state.flip(atom);
    }
    for (const members of blocks) resampleBlock(members, temperature);
  }

  reweigh();
  return { counts, sums, step, reweigh };
}

/** Estimates marginals. `progress` returns the fraction of the run that is done, and 1 ends it. */
export function mcSat(
  network: Network,
  start: Uint8Array,
  random: Random,
  progress: (samples: number) => number,
): Float64Array {
  const chain = createChain(network, start, random);
  let steps = 0;
  for (let done; (done = progress(steps)) < BURN_IN; steps++) {
    chain.step(max(1, BURN_IN / 2 / (done + BURN_IN / 100)));
  }
  chain.sums.fill(0);
  const discarded = steps;
  do chain.step(1);
  while (progress(++steps) < 1);
  return chain.sums.map((sum) => sum / (steps - discarded));
}
