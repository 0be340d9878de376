// The loss of a component is −log P(labels | observations) = log Z(free) − log Z(clamped), and its
// gradient for a slot is the statistic's mean under the model less its mean given the labels.
import { Random } from '#random';
import { longestRun, mostValues } from '../compile/layout.js';
import { Conditional, draw } from '../solve/conditional.js';
import { ExactSolver } from '../solve/exact-solver.js';
import { spreadLabel, UNLABELLED } from '../solve/labels.js';
import { ORIGIN, SWEEPS, TICK, type Learning } from './shared-state.js';

const { exp, log, max } = Math;

/** Returns a function that computes the residuals and the loss of a chunk of units. */
export function createVisit(learning: Learning): (chunk: number, heldOut: boolean) => void {
  const { layout, labels, weights, residuals, losses, predicted, now, seed } = learning;
  const { chunkStart, unitStart, slotStart, exact, values, variable } = layout;
  const { fixed, start: termStart, weight: termWeight, coefficient } = learning.rows;
  const potentials = new Float64Array(longestRun(unitStart, (p) => slotStart[p]));
  const means = potentials.slice();
  const target = new Float64Array(mostValues(layout));
  const solver = new ExactSolver(layout);
  const clamped = new Conditional(layout, learning.clamped);
  const free = new Conditional(layout, learning.free);

  function foldWeights(origin: number, slots: number): void {
    for (let s = 0, term = termStart[origin]; s < slots; s++) {
      let potential = fixed[origin + s];
      for (const end = termStart[origin + s + 1]; term < end; term++) {
        potential += weights[termWeight[term]] * coefficient[term];
      }
      potentials[s] = potential;
      means[s] = 0;
    }
  }

  /** Advances both chains. Its loss is a stand-in: −log P(label | the clamped neighbours). */
  function sample(p: number, uniform: number, heldOut: boolean): number {
    const origin = slotStart[p];
    let loss = 0;
    clamped.compute(p, origin, potentials);
    if (labels[p] !== UNLABELLED) {
      spreadLabel(layout.graph.variables, variable[p], labels[p], target);
      for (let x = 0; x < values[p]; x++) {
        if (target[x] > 0) loss -= target[x] * log(max(clamped.probabilities[x], Number.MIN_VALUE));
        if (!heldOut) clamped.probabilities[x] = target[x];
      }
    }
    free.compute(p, origin, potentials);
    free.addMeans(p, origin, means, 1);
    clamped.addMeans(p, origin, means, -1);
    // With one random number for both, the chains agree far from labels, and add no noise there.
    clamped.state[p] = draw(clamped.probabilities, values[p], uniform);
    free.state[p] = draw(free.probabilities, values[p], uniform);
    if (!heldOut || labels[p] === UNLABELLED) return loss;
    predicted[p] = (predicted[p] * (now[SWEEPS] - 1) + exp(-loss)) / now[SWEEPS];
    return -log(max(predicted[p], Number.MIN_VALUE));
  }

  return (chunk, heldOut) => {
    const random = new Random(seed, now[TICK], chunk);
    let loss = 0;
    for (let unit = chunkStart[chunk]; unit < chunkStart[chunk + 1]; unit++) {
      const start = unitStart[unit];
      const end = unitStart[unit + 1];
      const origin = slotStart[start];
      const slots = slotStart[end] - origin;
      foldWeights(origin, slots);
      if (exact[start]) {
        loss +=
          solver.solve(start, end, origin, potentials, means, 1) -
          solver.solve(start, end, origin, potentials, means, -1, labels);
      } else loss += sample(start, random.next(), heldOut);
      for (let s = 0, at = origin - now[ORIGIN]; s < slots; s++) residuals[at + s] = means[s];
    }
    losses[chunk] = loss;
  };
}
