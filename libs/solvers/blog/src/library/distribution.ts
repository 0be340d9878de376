import { randomBeta, randomBinomial, randomGamma, randomNormal, randomPoisson } from 'd3-random';
import type { Random } from '#base/random';
import type { Value } from '../world/value.js';

/** d3's samplers, all drawing from one seeded generator. */
export class Rng {
  readonly normal: () => number;
  readonly poisson: (mean: number) => () => number;
  readonly binomial: (trials: number, p: number) => () => number;
  private readonly gammas: typeof randomGamma;
  private readonly betas: typeof randomBeta;

  constructor(readonly random: Random) {
    const source = (): number => random.next();
    this.normal = randomNormal.source(source)();
    this.poisson = randomPoisson.source(source);
    this.binomial = randomBinomial.source(source);
    this.gammas = randomGamma.source(source);
    this.betas = randomBeta.source(source);
  }

  // With a small shape, a draw can round to the edge of the range, where the density is infinite.
  // So gamma and beta draws are kept just inside it.
  gamma(shape: number): number {
    return Math.max(this.gammas(shape)(), 1e-300);
  }

  beta(a: number, b: number): number {
    return Math.min(Math.max(this.betas(a, b)(), 1e-300), 1 - Number.EPSILON);
  }
}

export interface Distribution {
  /**
   * A `point` has one value. A `mass` is discrete and a `density` continuous, so their
   * log-densities cannot be compared.
   */
  readonly measure: 'point' | 'mass' | 'density';
  sample(rng: Rng): Value;
  /** Minus infinity for any value, of any shape, that cannot be drawn. */
  logDensity(value: Value): number;
}

export const IMPOSSIBLE = -Infinity;

/** `count × log p`, taking 0 × log 0 as 0. */
export function timesLog(count: number, p: number): number {
  return count === 0 ? 0 : count * Math.log(p);
}
