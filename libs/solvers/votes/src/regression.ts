import { normalise, sum } from './log-odds.js';

/**
 * Facts for a multinomial logistic regression. Fact f has the states from `stateStarts[f]` up to
 * `stateStarts[f + 1]`, and state s likewise has terms, each a parameter times a value.
 */
export class Design {
  readonly counts: number[] = [];
  readonly stateStarts = [0];
  readonly offsets: number[] = [];
  readonly targets: number[] = [];
  readonly termStarts = [0];
  readonly parameters: number[] = [];
  readonly values: number[] = [];

  addTerm(parameter: number, value: number): void {
    if (value === 0) return;
    this.parameters.push(parameter);
    this.values.push(value);
  }

  /** Ends a state, which has the terms added since the last. */
  endState(offset: number, target: number): void {
    this.offsets.push(offset);
    this.targets.push(target);
    this.termStarts.push(this.values.length);
  }

  endFact(count: number): void {
    this.counts.push(count);
    this.stateStarts.push(this.offsets.length);
  }

  /** Writes the sum of each of a fact's states' terms. */
  multiply(fact: number, point: Float64Array, into: Float64Array): void {
    const { stateStarts, termStarts, parameters, values } = this;
    for (let state = stateStarts[fact]; state < stateStarts[fact + 1]; state++) {
      let total = 0;
      for (let term = termStarts[state], end = termStarts[state + 1]; term < end; term++) {
        total += point[parameters[term]] * values[term];
      }
      into[state] = total;
    }
  }

  /** Adds a state's values, times `scale`, to their parameters. */
  spread(state: number, scale: number, into: Float64Array): void {
    const { termStarts, parameters, values } = this;
    for (let term = termStarts[state], end = termStarts[state + 1]; term < end; term++) {
      into[parameters[term]] += scale * values[term];
    }
  }
}

export interface Problem {
  readonly design: Design;
  /** Whether targets are soft labels, or mark with 1 the states of which one is the truth. */
  readonly targets: 'shares' | 'possible';
  /** The facts to fit. */
  readonly facts: readonly number[];
  /** Of each parameter's Gaussian prior, whose mean is 0. A variance of 0 holds it at its start. */
  readonly variances: Float64Array;
}

interface Assessment {
  readonly losses: number[];
  readonly chances: Float64Array;
  readonly truths: Float64Array;
}

export interface Fit {
  readonly point: Float64Array;
  readonly logEvidence: number;
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

function addScaled(to: Float64Array, scale: number, from: Float64Array): Float64Array {
  for (let at = 0; at < to.length; at++) to[at] += scale * from[at];
  return to;
}

function product(
  a: Float64Array,
  b: Float64Array,
  into = new Float64Array(a.length),
): Float64Array {
  for (let at = 0; at < a.length; at++) into[at] = a[at] * b[at];
  return into;
}

/** Each fact's negative log-likelihood, and each state's probability before and after its label. */
export function assess(
  { design, targets, facts }: Omit<Problem, 'variances'>,
  point: Float64Array,
): Assessment {
  const { counts, stateStarts, offsets } = design;
  const chances = new Float64Array(offsets.length);
  const truths = new Float64Array(offsets.length);
  const losses = facts.map((fact) => {
    const [from, to] = [stateStarts[fact], stateStarts[fact + 1]];
    design.multiply(fact, point, chances);
    let fitted = 0;
    for (let state = from; state < to; state++) {
      const target = design.targets[state];
      chances[state] += offsets[state];
      fitted += target * chances[state];
      truths[state] = targets === 'shares' ? target : target ? chances[state] : -Infinity;
    }
    if (targets === 'possible') fitted = normalise(truths, from, to);
    return counts[fact] * (normalise(chances, from, to) - fitted);
  });
  return { losses, chances, truths };
}

/** Solves H x = −gradient roughly, by conjugate gradients. `inverse` is 1 ÷ the diagonal of H. */
function newtonStep(
  times: (vector: Float64Array) => Float64Array,
  gradient: Float64Array,
  inverse: Float64Array,
): Float64Array {
  const step = new Float64Array(gradient.length);
  const residual = addScaled(step.slice(), -1, gradient);
  const direction = product(residual, inverse);
  let left = dot(residual, direction);
  const enough = left / 30;
  for (let round = 0; round < 25 && left > enough; round++) {
    const bent = times(direction);
    const length = left / dot(direction, bent);
    const before = left;
    left = 0;
    for (let at = 0; at < step.length; at++) {
      step[at] += length * direction[at];
      residual[at] -= length * bent[at];
      left += residual[at] * residual[at] * inverse[at];
    }
    for (let at = 0; at < step.length; at++) {
      direction[at] = residual[at] * inverse[at] + (left / before) * direction[at];
    }
  }
  return step;
}

/**
 * The most probable parameters, by truncated Newton steps, and Laplace's approximation to the log
 * evidence, with a diagonal Hessian. It stops when a step gains less than `tolerance` nats.
 */
export function regress(problem: Problem, tolerance: number, start?: Float64Array): Fit {
  const { design, facts, variances } = problem;
  const { counts, stateStarts, termStarts, parameters, values } = design;
  const precisions = new Float64Array(variances.length);
  for (let id = 0; id < variances.length; id++)
    if (variances[id] > 0) precisions[id] = 1 / variances[id];
  const at = (point: Float64Array): Assessment & { point: Float64Array; value: number } => {
    const fit = assess(problem, point);
    return { ...fit, point, value: sum(fit.losses) + dot(point, product(point, precisions)) / 2 };
  };
  let here = at(start ?? new Float64Array(variances.length));
  const bent = new Float64Array(variances.length);
  const inverse = new Float64Array(variances.length);
  const along = new Float64Array(design.offsets.length);

  for (let round = 0; round < 50; round++) {
    const { point, chances, truths, value } = here;
    const gradient = product(point, precisions);
    const diagonal = precisions.slice();
    for (const fact of facts) {
      for (let state = stateStarts[fact]; state < stateStarts[fact + 1]; state++) {
        design.spread(state, counts[fact] * (chances[state] - truths[state]), gradient);
        const curvature = counts[fact] * chances[state] * (1 - chances[state]);
        for (let term = termStarts[state]; term < termStarts[state + 1]; term++) {
          diagonal[parameters[term]] += curvature * values[term] * values[term];
        }
      }
    }
    const times = (vector: Float64Array): Float64Array => {
      product(vector, precisions, bent);
      for (const fact of facts) {
        const [from, to] = [stateStarts[fact], stateStarts[fact + 1]];
        design.multiply(fact, vector, along);
        let mean = 0;
        for (let state = from; state < to; state++) mean += chances[state] * along[state];
        for (let state = from; state < to; state++) {
          design.spread(state, counts[fact] * chances[state] * (along[state] - mean), bent);
        }
      }
      return bent;
    };
    for (let id = 0; id < inverse.length; id++)
      if (variances[id] > 0) inverse[id] = 1 / diagonal[id];
    const step = newtonStep(times, gradient, inverse);
    const slope = dot(gradient, step);
    for (let length = 1; length > 1e-6 && here.point === point; length /= 2) {
      const next = at(addScaled(point.slice(), length, step));
      if (next.value <= value + 0.1 * length * slope) here = next;
    }
    if (!(value - here.value > tolerance)) break;
  }
  let occam = 0;
  for (let id = 0; id < inverse.length; id++)
    if (variances[id] > 0) occam += Math.log(variances[id] / inverse[id]);
  return { point: here.point, logEvidence: -here.value - occam / 2 };
}
