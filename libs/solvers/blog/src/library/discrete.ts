import type { Matrix } from 'ml-matrix';
import { gammaln } from 'simple-statistics';
import { keyOf, same, type Value } from '../world/value.js';
import { IMPOSSIBLE, timesLog, type Rng, type Distribution } from './distribution.js';
import { vector } from './matrices.js';
import { need, type Form } from './overload.js';

const { log, floor } = Math;

export class Point implements Distribution {
  readonly measure = 'point';

  constructor(private readonly value: Value) {}

  sample(): Value {
    return this.value;
  }

  logDensity(value: Value): number {
    return same(value, this.value) ? 0 : IMPOSSIBLE;
  }
}

function probability(p: number): number {
  need(p >= 0 && p <= 1, 'the probability must be from 0 to 1', p);
  return p;
}

export class Coin implements Distribution {
  readonly measure = 'mass';
  private readonly logHeads: number;
  private readonly logTails: number;

  constructor(
    readonly p: number,
    readonly heads: Value,
    readonly tails: Value,
  ) {
    this.logHeads = log(probability(p));
    this.logTails = Math.log1p(-p);
  }

  sample(rng: Rng): Value {
    return rng.random.next() < this.p ? this.heads : this.tails;
  }

  logDensity(value: Value): number {
    return value === this.heads ? this.logHeads : value === this.tails ? this.logTails : IMPOSSIBLE;
  }
}

export function normalized(weights: readonly number[]): number[] {
  let total = 0;
  for (const weight of weights) {
    need(weight >= 0 && weight < Infinity, 'a weight must be finite and not negative', weight);
    total += weight;
  }
  need(total > 0, 'the weights must not all be zero');
  return weights.map((weight) => weight / total);
}

/** A categorical distribution. A value that is listed twice gets the sum of its weights. */
class Weighted implements Distribution {
  readonly measure = 'mass';
  private readonly chances: readonly number[];
  /** The log-probability of each entry of `values`, or NaN until it is first needed. */
  private readonly logChances: number[];

  constructor(
    private readonly values: readonly Value[],
    weights: readonly number[],
  ) {
    this.chances = normalized(weights);
    this.logChances = weights.map(() => NaN);
  }

  sample(rng: Rng): Value {
    const { chances } = this;
    // Rounding may make the probabilities sum to just under 1. If the draw is beyond, redraw.
    for (;;) {
      let left = rng.random.next();
      for (let i = 0; i < chances.length; i++) if ((left -= chances[i]) < 0) return this.values[i];
    }
  }

  logDensity(value: Value): number {
    const { values, logChances } = this;
    for (let i = 0; i < values.length; i++) {
      if (values[i] !== value) continue;
      return Number.isNaN(logChances[i])
        ? (logChances[i] = this.logChanceOf(value))
        : logChances[i];
    }
    return this.logChanceOf(value);
  }

  private logChanceOf(value: Value): number {
    return log(
      this.chances.reduce((sum, p, i) => (same(this.values[i], value) ? sum + p : sum), 0),
    );
  }
}

function categorical(...entries: Value[]): Distribution {
  const weights = entries.filter((_, i) => i % 2 === 1) as number[];
  need(!weights.includes(null!), 'a weight must not be null');
  return new Weighted(
    entries.filter((_, i) => i % 2 === 0),
    weights,
  );
}

const SHORT_SET = 16;
const countsOfSets = new WeakMap<readonly Value[], Map<unknown, number> | 'seen'>();

/** How often `value` is in `items`. A large set's counts are cached from its second use on. */
function occurrences(items: readonly Value[], value: Value): number {
  let counts = items.length > SHORT_SET ? countsOfSets.get(items) : undefined;
  if (!counts) {
    if (items.length > SHORT_SET) countsOfSets.set(items, 'seen');
    return items.reduce<number>((count, item) => count + Number(same(item, value)), 0);
  }
  if (counts === 'seen') {
    countsOfSets.set(items, (counts = new Map<unknown, number>()));
    for (const key of items.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts.get(keyOf(value)) ?? 0;
}

function uniformChoice(items: readonly Value[]): Distribution {
  if (items.length === 0) return new Point(null);
  return {
    measure: 'mass',
    sample: (rng) => items[rng.random.below(items.length)],
    logDensity: (value) => log(occurrences(items, value) / items.length),
  };
}

/** A distribution over the whole numbers from `least` to `most`. */
function counting(
  least: number,
  most: number,
  sample: (rng: Rng) => number,
  logMass: (k: number) => number,
): Distribution {
  const isPossible = (k: number): boolean => Number.isInteger(k) && k >= least && k <= most;
  return {
    measure: 'mass',
    sample,
    logDensity: (k) => (isPossible(k as number) ? logMass(k as number) : IMPOSSIBLE),
  };
}

export const logFactorial = (k: number): number => (k < 2 ? 0 : gammaln(k + 1));

function uniformInt(least: number, most: number): Distribution {
  need(least <= most, `the range from ${least} to ${most} is empty`);
  const count = most - least + 1;
  need(count <= 2 ** 32, 'the range must hold 2^32 values at most', count);
  return counting(
    least,
    most,
    (rng) => least + rng.random.below(count),
    () => -log(count),
  );
}

function poisson(mean: number): Distribution {
  need(mean >= 0 && mean < 1e15, 'the mean must be from 0 to 1e15', mean);
  const ofNone = Math.exp(-mean);
  // For a small mean, inverting the CDF with one uniform draw is several times faster than d3.
  const walk = (rng: Rng): number => {
    let [k, mass] = [0, ofNone];
    for (let left = rng.random.next() - mass; left >= 0; left -= mass) mass *= mean / ++k;
    return k;
  };
  return counting(
    0,
    Infinity,
    mean < 30 ? walk : (rng) => rng.poisson(mean)(),
    (k) => timesLog(k, mean) - mean - logFactorial(k),
  );
}

export function trials(n: number): number {
  need(n >= 0, 'the number of trials must not be negative', n);
  return n;
}

function binomial(n: number, p: number): Distribution {
  probability(p);
  const logChoose = (k: number): number => logFactorial(n) - logFactorial(k) - logFactorial(n - k);
  return counting(
    0,
    trials(n),
    (rng) => rng.binomial(n, p)(),
    (k) => logChoose(k) + timesLog(k, p) + timesLog(n - k, 1 - p),
  );
}

/** The number of failures before the first success. */
function geometric(p: number): Distribution {
  need(probability(p) > 0, 'the probability must be above 0', p);
  return counting(
    0,
    Infinity,
    (rng) => floor(Math.log1p(-rng.random.next()) / Math.log1p(-p)) + 0,
    (k) => log(p) + timesLog(k, 1 - p),
  );
}

/** The number of successes before the r-th failure. */
function negativeBinomial(r: number, p: number): Distribution {
  need(r > 0 && r < Infinity, 'the number of failures must be positive', r);
  need(probability(p) < 1, 'the probability must be below 1', p);
  return counting(
    0,
    Infinity,
    (rng) => poisson((rng.gamma(r) * p) / (1 - p)).sample(rng) as number,
    (k) => gammaln(k + r) - gammaln(r) - logFactorial(k) + r * log(1 - p) + timesLog(k, p),
  );
}

function discrete(weights: Matrix): Distribution {
  const chances = vector(weights);
  return new Weighted([...chances.keys()], chances);
}

export const DISCRETE: readonly Form<Distribution>[] = [
  ['BooleanDistrib', 'Real -> Boolean', (p: number) => new Coin(p, true, false)],
  ['Bernoulli', 'Real -> Integer', (p: number) => new Coin(p, 1, 0)],
  ['Categorical', 'T, Real... -> T', categorical],
  ['Discrete', 'M -> Integer', discrete],
  ['UniformChoice', '{T} -> T', uniformChoice],
  ['UniformChoice', 'T[] -> T', uniformChoice],
  ['UniformInt', 'Integer, Integer -> Integer', uniformInt],
  ['Poisson', 'Real -> Integer', poisson],
  ['Binomial', 'Integer, Real -> Integer', binomial],
  ['Geometric', 'Real -> Integer', geometric],
  ['NegativeBinomial', 'Real, Real -> Integer', negativeBinomial],
];
