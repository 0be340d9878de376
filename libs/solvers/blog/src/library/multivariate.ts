import { inverse, Matrix } from 'ml-matrix';
import { gammaln } from 'simple-statistics';
import { isList, type Value } from '../world/value.js';
import { beta, positive, uniformReal } from './continuous.js';
import { logFactorial, normalized, trials } from './discrete.js';
import { IMPOSSIBLE, timesLog, type Rng, type Distribution } from './distribution.js';
import { cholesky, logDiagonal, vector } from './matrices.js';
import { need, type Form } from './overload.js';

const { log, sqrt, abs, PI } = Math;

const sum = (terms: readonly number[]): number => terms.reduce((a, b) => a + b, 0);

/** A density over vectors of a length. They are drawn as columns, and may be observed as rows. */
function overVectors(
  length: number,
  sample: (rng: Rng) => number[],
  logDensity: (x: number[]) => number,
): Distribution {
  const fits = (x: Value): x is Matrix => x instanceof Matrix && x.size === length && x.isVector();
  return {
    measure: 'density',
    sample: (rng) => Matrix.columnVector(sample(rng)),
    logDensity: (x) => (fits(x) ? logDensity(x.to1DArray()) : IMPOSSIBLE),
  };
}

/** Cached Cholesky factors. Most covariances are constants, and so are factored only once. */
const factors = new WeakMap<Matrix, Matrix>();

function gaussian(center: Matrix, covariance: Matrix): Distribution {
  const mean = vector(center);
  const { length } = mean;
  need(covariance.rows === length, `the covariance must be ${length}×${length}, to match the mean`);
  const lower = factors.get(covariance) ?? cholesky(covariance, 'the covariance');
  factors.set(covariance, lower);
  const dot = (row: number, z: number[]): number =>
    z.reduce((s, x, j) => s + lower.get(row, j) * x, 0);
  return overVectors(
    length,
    (rng) => {
      const z = mean.map(() => rng.normal());
      return mean.map((x, i) => x + dot(i, z));
    },
    (x) => {
      // Solves L z = x − mean by forward substitution.
      const z: number[] = [];
      x.forEach((xi, i) => z.push((xi - mean[i] - dot(i, z)) / lower.get(i, i)));
      return -0.5 * (sum(z.map((zi) => zi * zi)) + length * log(2 * PI)) - logDiagonal(lower);
    },
  );
}

function isotropicGaussian(mean: Matrix, variance: number): Distribution {
  return gaussian(mean, Matrix.eye(mean.size).mul(positive(variance, 'the variance')));
}

const isSimplex = (x: number[]): boolean => x.every((p) => p >= 0) && abs(sum(x) - 1) < 1e-6;

function dirichlet(concentrations: Matrix): Distribution {
  const shapes = vector(concentrations).map((shape) => positive(shape, 'a concentration'));
  const logTerms = (x: number[]): number[] =>
    shapes.map((a, i) => timesLog(a - 1, x[i]) - gammaln(a));
  return overVectors(
    shapes.length,
    (rng) => normalized(shapes.map((shape) => rng.gamma(shape))),
    (x) => (isSimplex(x) ? gammaln(sum(shapes)) + sum(logTerms(x)) : IMPOSSIBLE),
  );
}

/**
 * The GEM distribution, truncated: each piece is a Beta(1, concentration) share of what is left of
 * a unit stick, and the last piece is the remainder.
 */
function stickBreaking(concentration: number, pieces: number): Distribution {
  const share = beta(1, concentration);
  need(pieces >= 1 && pieces <= 1e6, 'the number of pieces must be from 1 to a million', pieces);
  return overVectors(
    pieces,
    (rng) => {
      let left = 1;
      return Array.from({ length: pieces }, (_, i) => {
        const taken = i < pieces - 1 ? (share.sample(rng) as number) : 1;
        const piece = left * taken;
        left *= 1 - taken;
        return piece;
      });
    },
    (x) => {
      if (!isSimplex(x)) return IMPOSSIBLE;
      let left = x[pieces - 1];
      let logDensity = timesLog(concentration - 1, left);
      for (let i = pieces - 2; i >= 0; i--) logDensity += log(concentration / (left += x[i]));
      return logDensity;
    },
  );
}

function uniformVector(...ranges: Matrix[]): Distribution {
  const sides = ranges.map((range) => {
    need(range.size === 2, 'each argument must be a range, as in `[0, 1]`');
    const [least, most] = vector(range);
    return uniformReal(least, most);
  });
  return overVectors(
    sides.length,
    (rng) => sides.map((side) => side.sample(rng) as number),
    (x) => sum(sides.map((side, i) => side.logDensity(x[i]))),
  );
}

function multinomial(n: number, weights: Matrix): Distribution {
  trials(n);
  const chances = normalized(vector(weights));
  const isCounts = (x: Value): x is number[] =>
    isList(x) && x.length === chances.length && x.every((k) => typeof k === 'number' && k >= 0);
  return {
    measure: 'mass',
    sample(rng) {
      let left = n;
      return chances.map((p, i) => {
        const count = p === 0 ? 0 : rng.binomial(left, p / sum(chances.slice(i)))();
        left -= count;
        return count;
      });
    },
    logDensity(x) {
      if (!isCounts(x) || sum(x) !== n) return IMPOSSIBLE;
      return logFactorial(n) + sum(x.map((k, i) => timesLog(k, chances[i]) - logFactorial(k)));
    },
  };
}

function inverseWishart(scale: Matrix, freedom: number): Distribution {
  const lower = cholesky(scale, 'the scale');
  const p = scale.rows;
  need(freedom > p - 1, `the degrees of freedom must be above ${p - 1}`, freedom);
  const shapes = Array.from({ length: p }, (_, i) => (freedom - i) / 2);
  return {
    measure: 'density',
    sample(rng) {
      // Bartlett's decomposition: A A' ~ Wishart(I), so L (A A')⁻¹ L' ~ InverseWishart(L L').
      const bartlett = Matrix.diag(shapes.map((shape) => sqrt(2 * rng.gamma(shape))));
      for (let i = 0; i < p; i++) for (let j = 0; j < i; j++) bartlett.set(i, j, rng.normal());
      const root = lower.mmul(inverse(bartlett).transpose());
      return root.mmul(root.transpose());
    },
    logDensity(x) {
      if (!(x instanceof Matrix) || x.rows !== p) return IMPOSSIBLE;
      let root: Matrix;
      try {
        root = cholesky(x, 'the value');
      } catch {
        return IMPOSSIBLE;
      }
      const logGamma = ((p * (p - 1)) / 4) * log(PI) + sum(shapes.map((shape) => gammaln(shape)));
      const constant = freedom * (logDiagonal(lower) - (p / 2) * log(2)) - logGamma;
      return constant - (freedom + p + 1) * logDiagonal(root) - scale.mmul(inverse(x)).trace() / 2;
    },
  };
}

export const MULTIVARIATE: readonly Form<Distribution>[] = [
  ['MultivarGaussian', 'M, M -> M', gaussian],
  ['Gaussian', 'M, M -> M', gaussian],
  ['IsotropicMultivarGaussian', 'M, Real -> M', isotropicGaussian],
  ['Dirichlet', 'M -> M', dirichlet],
  ['GEM', 'Real, Integer -> M', stickBreaking],
  ['UniformVector', 'M... -> M', uniformVector],
  ['Multinomial', 'Integer, M -> Integer[]', multinomial],
  ['InverseWishart', 'M, Real -> M', inverseWishart],
];
