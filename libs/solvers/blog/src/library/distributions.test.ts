import { Matrix } from 'ml-matrix';
import { Random } from '#base/random';
import { expectNear } from '../testing/run-model.js';
import { Rng } from './distribution.js';
import { DISTRIBUTIONS } from './distributions.js';

const make = (name, args) => DISTRIBUTIONS.get(name)[0].apply(...args);
const column = (...numbers) => Matrix.columnVector(numbers);
const sum = (terms) => terms.reduce((a, b) => a + b, 0);
const grid = (from, to, step) =>
  Array.from({ length: Math.round((to - from) / step) }, (_, i) => from + (i + 0.5) * step);

function draws(distribution, length = 20_000) {
  const rng = new Rng(new Random(5));
  return Array.from({ length }, () => distribution.sample(rng));
}

// The means and variances are the textbook's.
test.each([
  ['Bernoulli', [0.3], 0.3, 0.21],
  ['Discrete', [column(1, 0, 3)], 1.5, 0.75],
  ['Categorical', [4, 1, 0, 2, 4, 1], 2, 4],
  ['UniformChoice', [Array.from({ length: 20 }, (_, i) => (i < 5 ? 4 : 0))], 1, 3],
  ['UniformInt', [-1, 4], 1.5, 35 / 12],
  ['Poisson', [3.5], 3.5, 3.5],
  ['Poisson', [45], 45, 45],
  ['Binomial', [12, 0.25], 3, 2.25],
  ['Binomial', [90, 0.6], 54, 21.6],
  ['Geometric', [0.4], 1.5, 3.75],
  ['NegativeBinomial', [3, 0.4], 2, 10 / 3],
  ['Gaussian', [1, 4], 1, 4],
  ['UniformReal', [2, 5], 3.5, 0.75],
  ['Beta', [2, 6], 0.25, 1 / 48],
  ['Gamma', [3, 2], 1.5, 0.75],
  ['Exponential', [0.5], 2, 4],
  ['Laplace', [1, 2], 1, 8],
])(
  '%s(%j) has its mean and variance, by its draws and by its density',
  (name, args, mean, variance) => {
    const distribution = make(name, args);
    const step = distribution.measure === 'mass' ? 1 : 0.002;
    const points = step === 1 ? grid(-5.5, 120.5, 1) : grid(-40, 60, step);
    const masses = points.map((x) => Math.exp(distribution.logDensity(x)) * step);
    const moment = (f) => sum(points.map((x, i) => f(x) * masses[i]));
    expectNear(
      [moment(() => 1), moment((x) => x), moment((x) => (x - mean) ** 2)],
      [1, mean, variance],
      1e-3,
    );
    const xs = draws(distribution);
    expectNear([sum(xs) / xs.length], [mean], 4 * Math.sqrt(variance / xs.length));
    expectNear([sum(xs.map((x) => (x - mean) ** 2)) / xs.length], [variance], 0.06 * variance);
    expect([null, 'a', 1e6 + 0.5].map((x) => Math.exp(distribution.logDensity(x)))).toEqual([
      0, 0, 0,
    ]);
  },
);

const SCALE = new Matrix([
  [2, 0.6],
  [0.6, 1],
]);
const onSimplex = (x, y) => column(x, y, 1 - x - y);

test.each([
  ['MultivarGaussian', [column(1, -1), SCALE], column, [-7, 9], [1, -1]],
  ['IsotropicMultivarGaussian', [column(0, 2), 0.5], column, [-7, 9], [0, 2]],
  ['UniformVector', [column(0, 1), column(2, 4)], column, [0, 4], [0.5, 3]],
  ['Dirichlet', [column(2, 3, 5)], onSimplex, [0, 1], [0.2, 0.3]],
  ['GEM', [3, 3], onSimplex, [0, 1], [1 / 4, 3 / 16]],
])(
  '%s has the same moments by its draws as by its density',
  (name, args, point, [from, to], means) => {
    const distribution = make(name, args);
    const step = (to - from) / 100;
    const features = (v) => [v.get(0, 0), v.get(1, 0), v.get(0, 0) * v.get(1, 0), 1];
    const average = (weighted) =>
      [0, 1, 2, 3].map((i) => sum(weighted.map(([v, w]) => features(v)[i] * w)));
    const points = grid(from, to, step).flatMap((x) =>
      grid(from, to, step).map((y) => point(x, y)),
    );
    const integrals = average(
      points.map((v) => [v, Math.exp(distribution.logDensity(v)) * step ** 2]),
    );
    expectNear(integrals, { ...means, 3: 1 }, 0.005);
    expectNear(average(draws(distribution).map((v) => [v, 1 / 20_000])), integrals, 0.04);
  },
);

test('Multinomial has the masses of its counts', () => {
  const distribution = make('Multinomial', [4, column(1, 0, 1, 2)]);
  const mass = 12 * 0.25 * 0.25 * 0.25;
  expect(Math.exp(distribution.logDensity([1, 0, 1, 2]))).toBeCloseTo(mass, 10);
  expect(distribution.logDensity([1, 0, 1, 1])).toBe(-Infinity);
  expect(draws(distribution).filter((x) => x.join() === '1,0,1,2').length / 20_000).toBeCloseTo(
    mass,
    1.7,
  );
});

test('InverseWishart has its mean, and densities whose ratio reweighs one scale to another', () => {
  const [ours, other] = [
    make('InverseWishart', [SCALE, 8]),
    make('InverseWishart', [Matrix.mul(SCALE, 1.1), 9]),
  ];
  const xs = draws(ours, 4000);
  const mean = xs.reduce((total, x) => total.add(x), new Matrix(2, 2)).div(xs.length);
  expectNear(mean.to1DArray(), Matrix.div(SCALE, 8 - 3).to1DArray(), 0.02);
  expect(
    sum(xs.map((x) => Math.exp(other.logDensity(x) - ours.logDensity(x)))) / xs.length,
  ).toBeCloseTo(1, 1.3);
  // In one dimension it is the inverse gamma, here of shape 2 and scale 1.5.
  const single = make('InverseWishart', [column(3), 4]);
  expect(Math.exp(single.logDensity(column(2)))).toBeCloseTo(
    1.5 ** 2 * 2 ** -3 * Math.exp(-0.75),
    10,
  );
});

test('a tiny shape draws no value whose density is infinite', () => {
  for (const distribution of [
    make('Gamma', [0.001, 1]),
    make('Beta', [0.001, 0.001]),
    make('Dirichlet', [column(0.001, 0.001)]),
  ]) {
    expect(
      draws(distribution, 500)
        .map((x) => distribution.logDensity(x))
        .filter((x) => !Number.isFinite(x)),
    ).toEqual([]);
  }
});
