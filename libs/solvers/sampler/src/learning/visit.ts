// The loss of a component is −log P(labels | observations) = log Z(free) − log Z(clamped). Its
// gradient for a slot (the residual) is the statistic's mean under the model, minus its mean given
// the labels.
import { Random } from '#base/random';
import { chunkPosition } from '../compile/schedule.js';
import { ChunkSolver } from '../solve/chunk-solver.js';
import { Conditional, draw } from '../solve/conditional.js';
import { spreadLabel, UNLABELLED } from '../solve/labels.js';
import { ORIGIN, SWEEPS, TICK, WAITING, type Learning } from './shared-state.js';

const { exp, log, max } = Math;
const { MIN_VALUE } = Number;

/** Returns a function that computes the residuals and the loss of a chunk of units. */
export function createVisit(learning: Learning): (chunk: number, heldOut: boolean) => void {
  const { layout, design, labels, weights, residuals, losses, predicted, now, seed, held } =
    learning;
  const { slotStart, exact, values, variable } = layout;
  const target = new Float64Array(layout.mostValues);
  const solver = new ChunkSolver(layout);
  const { potentials, means } = solver;
  const clamped = new Conditional(layout, learning.clamped);
  const free = new Conditional(layout, learning.free);

  function foldSingles(origin: number, slots: number): void {
    const { fixed } = design;
    const { start, parameter, coefficient } = design.singles.rows;
    for (let s = 0, term = start[origin]; s < slots; s++) {
      let potential = fixed[origin + s];
      for (const end = start[origin + s + 1]; term < end; term++) {
        potential += weights[parameter[term]] * coefficient[term];
      }
      potentials[s] = potential;
    }
  }

  function foldBlocks(first: number, end: number): void {
    const { start, parameter, coefficient } = design.blocks.rows;
    if (parameter.length === 0) return;
    for (let p = first; p < end; p++) {
      const at = slotStart[p] - slotStart[first];
      const width = values[p];
      for (let term = start[slotStart[p]]; term < start[slotStart[p] + 1]; term++) {
        const block = parameter[term];
        const times = coefficient[term];
        for (let a = 0; a < width; a++) potentials[at + a] += weights[block + a] * times;
      }
    }
  }

  /**
   * Samples p in both chains. Returns the pseudo-likelihood's loss, −log P(label | its neighbours
   * in the clamped chain), since the true loss cannot be computed.
   */
  function sample(p: number, origin: number, uniform: number, heldOut: boolean): number {
    let loss = 0;
    clamped.compute(p, origin, potentials);
    if (labels[p] !== UNLABELLED) {
      spreadLabel(layout.graph.variables, variable[p], labels[p], target);
      for (let x = 0; x < values[p]; x++) {
        if (target[x] > 0) loss -= target[x] * log(max(clamped.probabilities[x], MIN_VALUE));
        if (!heldOut) clamped.probabilities[x] = target[x];
      }
    }
    free.compute(p, origin, potentials);
    free.addMeans(p, origin, means, 1);
    clamped.addMeans(p, origin, means, -1);
    // Both chains use one random number. Far from any label they then agree, and add no noise.
    clamped.state[p] = draw(clamped.probabilities, values[p], uniform);
    free.state[p] = draw(free.probabilities, values[p], uniform);
    if (!heldOut || labels[p] === UNLABELLED) return loss;
    predicted[p] = (predicted[p] * (now[SWEEPS] - 1) + exp(-loss)) / now[SWEEPS];
    return -log(max(predicted[p], MIN_VALUE));
  }

  function wait(p: number, origin: number, heldOut: boolean): number {
    const [wasClamped, wasFree] = [clamped.state[p], free.state[p]];
    const loss = sample(p, origin, 0, heldOut);
    [clamped.state[p], free.state[p]] = [wasClamped, wasFree];
    return loss;
  }

  return (chunk, heldOut) => {
    const start = chunkPosition(layout, chunk);
    const end = chunkPosition(layout, chunk + 1);
    const origin = slotStart[start];
    const slots = slotStart[end] - origin;
    foldSingles(origin, slots);
    foldBlocks(start, end);
    means.fill(0, 0, slots);
    let loss = 0;
    if (exact[start]) loss = solver.solve(chunk, labels);
    else {
      const random = new Random(seed, now[TICK], chunk);
      for (let p = start; p < end; p++) {
        if (!held?.[p]) loss += sample(p, origin, random.next(), heldOut);
        else if (held[p] === WAITING) loss += wait(p, origin, heldOut);
      }
    }
    residuals.set(means.subarray(0, slots), origin - now[ORIGIN]);
    losses[chunk] = loss;
  };
}
