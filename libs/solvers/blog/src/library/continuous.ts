import { gammaln } from 'simple-statistics';
import type { Value } from '../world/value.js';
import { IMPOSSIBLE, timesLog, type Rng, type Distribution } from './distribution.js';
import { need, type Form } from './overload.js';

const { log, log1p, sqrt, abs, PI } = Math;

export function positive(x: number, what: string): number {
  if (!(x > 0 && x < Infinity)) need(false, `${what} must be positive and finite`, x);
  return x;
}

function finite(x: number, what: string): number {
  if (!Number.isFinite(x)) need(false, `${what} must be finite`, x);
  return x;
}

class Gaussian implements Distribution {
  readonly measure = 'density';

  constructor(
    private readonly mean: number,
    private readonly variance: number,
  ) {}

  sample(rng: Rng): number {
    return this.mean + sqrt(this.variance) * rng.normal();
  }

  logDensity(x: Value): number {
    if (typeof x !== 'number') return IMPOSSIBLE;
    const gap = x - this.mean;
    return -0.5 * ((gap * gap) / this.variance + log(2 * PI * this.variance));
  }
}

function gaussian(mean: number, variance: number): Distribution {
  return new Gaussian(finite(mean, 'the mean'), positive(variance, 'the variance'));
}

/** A density over the reals from `least` to `most`. */
function between(
  least: number,
  most: number,
  sample: (rng: Rng) => number,
  logDensity: (x: number) => number,
): Distribution {
  return {
    measure: 'density',
    sample,
    logDensity: (x) =>
      typeof x === 'number' && x >= least && x <= most ? logDensity(x) : IMPOSSIBLE,
  };
}

export function uniformReal(least: number, most: number): Distribution {
  const width = positive(most - least, "the range's width");
  return between(
    least,
    most,
    (rng) => least + width * rng.random.next(),
    () => -log(width),
  );
}

export function beta(a: number, b: number): Distribution {
  for (const shape of [a, b]) positive(shape, 'a shape');
  return between(
    0,
    1,
    (rng) => rng.beta(a, b),
    (x) => timesLog(a - 1, x) + timesLog(b - 1, 1 - x) + gammaln(a + b) - gammaln(a) - gammaln(b),
  );
}

function gamma(shape: number, rate: number): Distribution {
  positive(shape, 'the shape');
  positive(rate, 'the rate');
  return between(
    0,
    Infinity,
    (rng) => rng.gamma(shape) / rate,
    (x) => shape * log(rate) + timesLog(shape - 1, x) - rate * x - gammaln(shape),
  );
}

function laplace(mean: number, scale: number): Distribution {
  finite(mean, 'the mean');
  positive(scale, 'the scale');
  return between(
    -Infinity,
    Infinity,
    ({ random }) => mean + scale * (log1p(-random.next()) - log1p(-random.next())),
    (x) => -abs(x - mean) / scale - log(2 * scale),
  );
}

export const CONTINUOUS: readonly Form<Distribution>[] = [
  ['Gaussian', 'Real, Real -> Real', gaussian],
  ['UnivarGaussian', 'Real, Real -> Real', gaussian],
  ['UniformReal', 'Real, Real -> Real', uniformReal],
  ['Beta', 'Real, Real -> Real', beta],
  ['Gamma', 'Real, Real -> Real', gamma],
  ['Exponential', 'Real -> Real', (rate: number) => gamma(1, rate)],
  ['Laplace', 'Real, Real -> Real', laplace],
];
