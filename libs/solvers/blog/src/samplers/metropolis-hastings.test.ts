import { enumerate } from '../testing/enumerate.js';
import { expectNear, run } from '../testing/run-model.js';

const mh = (text, samples = 4000) => run(text, { sampler: 'mh', samples });
const each = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

// So much evidence that no whole new world is accepted, and the small moves must do the work.
const BALLAST = `random Boolean Rare(Integer i) ~ BooleanDistrib(0.01);
  random Boolean Seen(Integer i) ~ if Rare(i) then true else BooleanDistrib(0.00001);
  ${each(3, (i) => `obs Seen(${i}) = true;`)}`;

test('a number can fall below the places of the objects in use, as they are exchangeable', () => {
  // Three draws name three different balls: P(n) ∝ n (n − 1) (n − 2) / n³.
  const weights = Array.from({ length: 40 }, (_, i) => i + 1).map(
    (n) => ((n - 1) * (n - 2)) / n ** 2,
  );
  const total = weights.reduce((a, b) => a + b);
  const { answers, effectiveSampleSize } = mh(
    `type Ball; #Ball ~ UniformInt(1, 40);
    random Ball Drawn(Integer i) ~ UniformChoice({b for Ball b});
    obs Drawn(0) != Drawn(1) & Drawn(1) != Drawn(2) & Drawn(0) != Drawn(2) = true;
    ${BALLAST} query #Ball <= 12;`,
    8000,
  );
  expectNear(
    answers[0].distribution,
    { true: weights.slice(0, 12).reduce((a, b) => a + b) / total },
    0.025,
  );
  expect(effectiveSampleSize).toBeGreaterThan(1000);
});

test('small moves alone share an observed total among an unknown number of sources', () => {
  const { distributions } = enumerate((choose) => {
    const length = choose([1, 2, 3].map((n) => [n, 1 / 3]));
    const counts = Array.from({ length }, () =>
      choose([
        [0, 0.5],
        [1, 0.3],
        [2, 0.2],
      ]),
    );
    return counts.reduce((a, b) => a + b) === 2 ? [length, counts.includes(2)] : null;
  });
  const { answers } = mh(
    `type Hive; type Bee; origin Hive Home(Bee);
    #Hive ~ UniformInt(1, 3);
    #Bee(Home = h) ~ Categorical({0 -> 0.5, 1 -> 0.3, 2 -> 0.2});
    obs {b for Bee b} = {First, Second};
    ${BALLAST} query #Hive; query Home(First) == Home(Second);`,
    8000,
  );
  distributions.forEach((exact, i) => expectNear(answers[i].distribution, exact, 0.04));
});

test('a posterior far narrower than its prior is found', () => {
  const readings = Array.from({ length: 50 }, (_, i) => 700 + (i % 5));
  const { answers } = mh(
    `random Real Level ~ Gaussian(0, 1e6);
    random Real Reading(Integer i) ~ Gaussian(Level, 50);
    ${each(50, (i) => `obs Reading(${i}) = ${readings[i]};`)} query Level;`,
    10_000,
  );
  expect(answers[0].mean).toBeCloseTo(702, 0.5);
  expect(answers[0].variance).toBeCloseTo(1, 0.3);
});

test('a vector stays on its simplex, and has the conjugate posterior', () => {
  const { answers } = mh(`random RealMatrix Mix ~ Dirichlet([1; 1; 2]);
    random Integer[] Counts ~ Multinomial(20, Mix); obs Counts = [12, 8, 0]; query Mix;`);
  expectNear(answers[0].mean.flat(), [13 / 24, 9 / 24, 2 / 24], 0.025);
});

test('a variable that is now a mass and now a density keeps no value between them', () => {
  const { answers } = mh(
    `random Boolean Whole ~ BooleanDistrib(0.3);
    random Real X ~ if Whole then UniformInt(0, 3) else UniformReal(0, 4);
    obs X < 1.5 = true; ${BALLAST} query Whole;`,
    10_000,
  );
  expectNear(answers[0].distribution, { true: 0.15 / (0.15 + 0.7 * 0.375) }, 0.03);
});

test('a value that a change makes impossible is not blamed for what follows from it', () => {
  const { answers } = mh(`random Real Top ~ UniformReal(1, 2); random Real X ~ UniformReal(0, Top);
    random Boolean Hit ~ BooleanDistrib(X / Top); obs Hit = true; query X / Top;`);
  expect(answers[0].mean).toBeCloseTo(2 / 3, 1.5);
});

test('a first world is found for evidence that no whole draw would meet', () => {
  const { answers } = mh(
    `random Integer Digit(Integer i) ~ UniformInt(0, 9);
    obs Digit(0) > 8 = true;
    ${each(60, (i) => `obs Digit(${i}) == Digit(${i + 1}) = true;`)}
    query Digit(60);`,
    20,
  );
  expect(answers[0].distribution).toEqual({ 9: 1 });
});

test('chains that are stuck apart have a small effective sample size, however many they are', () => {
  const text = `random Boolean Bit(Integer i) ~ BooleanDistrib(0.5);
    ${each(40, (i) => `obs Bit(${i}) == Bit(${i + 1}) = true;`)} query Bit(0);`;
  const { effectiveSampleSize, warnings } = run(text, { sampler: 'mh', samples: 1600, chains: 10 });
  expect(effectiveSampleSize).toBeLessThan(20);
  expect(warnings).toEqual([expect.stringContaining('the effective sample size is only')]);
});
