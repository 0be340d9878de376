import { SAMPLERS } from './settings.js';
import { expectNear, run } from './testing/run-model.js';

const PRELUDE = `type Pet; distinct Pet Rex, Tom, Fish[3];
  fixed Integer Legs(Pet p) = TabularInterp(1, Rex, 4, Tom, 4, Fish[0], 0);
  fixed Boolean Chases(Pet a, Pet b) = ListInterp(2, Rex, Tom, Tom, Fish[0], Tom, Fish[1]);
  fixed Integer Fib(Integer n) = if n < 2 then n else Fib(n - 1) + Fib(n - 2);
  fixed RealMatrix M = [1, 2; 3, 4];
  random Boolean Awake(Pet p) ~ true;`;

test.each([
  ['1 + 2 * 3 - -4', '11'],
  ['[7 / 2, -7 / 2, 7 % 4, 7 / 2.0, 2 * (3 ^ 2), .5e1]', '[3, -3, 3, 3.5, 18, 5]'],
  ['[prev(@3), @2 + 3, prev(@0)]', '[@2, @5, null]'],
  [
    '[!true | true, true => false, 1 == 1.0, "a" != "b", 2 <= 1]',
    '[true, false, true, true, false]',
  ],
  ['"a\\"\\u00e9" + toString(1)', 'a"é1'],
  ['"null"', '"null"'],
  ['Fib(10)', '55'],
  ['#Pet < 6', 'true'],
  ['Fish[1 + 1]', 'Fish[2]'],
  ['if false then Rex', 'null'],
  ['if false then true', 'false'],
  ['case [Tom, 1 < 2] in {[Rex, true] -> 1, [Tom, false] -> 2, [Tom, true] -> 3}', '3'],
  ['case Fish[2] in {Rex -> 1}', 'null'],
  ['[Legs(Tom), Legs(Fish[1]), Legs(Fish[1]) + 1]', '[4, null, null]'],
  ['[Awake(null), Legs(Fish[1]) < 1]', '[false, false]'],
  ['{b for Pet b : Chases(Tom, b)}', '{Fish[0], Fish[1]}'],
  ['{p for Pet p : Legs(p) == null}', '{Fish[1], Fish[2]}'],
  ['{p for Pet p : Chases(Tom, p) == false}', '{Fish[2], Rex, Tom}'],
  [
    '[a, c for Pet a, Pet b, Pet c : Chases(a, b) & Chases(b, c)]',
    '[[Rex, Fish[0]], [Rex, Fish[1]]]',
  ],
  ['sum({Legs(p) for Pet p : Legs(p) > 0})', '8'],
  ['[i * i for Integer i : 0 < i & i <= 3]', '[1, 4, 9]'],
  ['[#Pet, #{b for Boolean b}, min({3, 2}), max(1, 5), size([])]', '[5, 2, 2, 5, 0]'],
  ['[{Rex, Tom} == {Tom, Rex}, {Rex} == {Tom}]', '[true, false]'],
  ['iota({p for Pet p : Chases(p, Tom)})', 'Rex'],
  ['[forall Pet p Chases(p, Tom) => Legs(p) == 4, forall Pet p Legs(p) == 4]', '[true, false]'],
  ['exists Pet a exists Pet b Chases(a, b) & Chases(b, a)', 'false'],
  ['[round(2.5), toInt(-2.7), toInt(true), abs(-3)]', '[3, -2, 1, 3]'],
  ['M * [1; 1] - 2 * ones(2)', '[1; 5]'],
  ['[M[1], M[0][1], det(M), trace(M), matsum(M), numrows([M; M])]', '[3, 2, -2, 5, 10, 4]'],
  ['[transpose(M), rowsum(M); colsum(M), eye(1)]', '[1, 3, 3; 2, 4, 7; 4, 6, 1]'],
  ['inv(diag([2, 4]))', '[0.5, 0; 0, 0.25]'],
  ['submat(repmat(M, 2, 2), 1, 1, 2, 3)', '[4, 3, 4; 2, 1, 2]'],
  ['hstack(getcol(M, 1), transpose(getrow(M, 0)), zeros(2))', '[2, 1, 0; 4, 2, 0]'],
])('`%s` is %s', (expression, value) => {
  expect(run(`${PRELUDE} query ${expression};`).answers).toMatchObject([
    { query: expression, distribution: { [value]: 1 } },
  ]);
});

test('keywords have any case, statements any order, and comments two forms', () => {
  const text = `QUERY Wet /* is it? */ ; // so we ask\n Random Boolean Wet ~ Dry == Sky;;
    nonrandom Weather Sky = Dry; guaranteed Weather Dry; Type Weather`;
  expect(run(text).answers[0].distribution).toEqual({ true: 1 });
});

test('no text of a model is taken for code', () => {
  const text = `type constructor; distinct constructor __proto__, f, k0;
    random constructor toString ~ __proto__; query toString; query "\`\${x}*/');//\\n\\u2028";`;
  expect(run(text).answers.map(({ distribution }) => Object.keys(distribution))).toEqual([
    ['__proto__'],
    ["`${x}*/');//\n\u2028"],
  ]);
});

test('a `case` may have thousands of keys', () => {
  const entries = Array.from({ length: 3000 }, (_, i) => `${i} -> ${2 * i}`).join();
  const text = `random Integer K ~ 2999; random Integer V ~ case K in {${entries}}; query V;`;
  expect(run(text).answers[0].distribution).toEqual({ 5998: 1 });
});

test('a type may descend from itself', () => {
  const { answers } = run(
    `type Cell; distinct Cell First; origin Cell Mother(Cell);
    #Cell(Mother = c) ~ Bernoulli(0.5); query #Cell;`,
    { samples: 4000 },
  );
  expectNear(answers[0].distribution, { 1: 0.5, 2: 0.25, 3: 0.125 }, 0.03);
});

test('a vast population is counted and chosen from, but not listed', () => {
  const { answers } = run(
    `type Star; #Star ~ Poisson(1e9); random Star Seen(Integer i) ~ UniformChoice({s for Star s});
    query Seen(1) == Seen(2); query #Star > 9e8;`,
    { samples: 50 },
  );
  expect(answers.map(({ distribution }) => distribution)).toEqual([{ false: 1 }, { true: 1 }]);
});

describe.each(SAMPLERS)('under %s', (sampler) => {
  test('a dependency may turn round from one world to another', () => {
    const { answers } = run(
      `random Boolean AFirst ~ BooleanDistrib(0.4);
      random Boolean A ~ if AFirst then BooleanDistrib(0.5) else BooleanDistrib(if B then 0.9 else 0.2);
      random Boolean B ~ if AFirst then BooleanDistrib(if A then 0.3 else 0.6) else BooleanDistrib(0.5);
      obs A & B = true; query AFirst;`,
      { sampler, samples: 10_000 },
    );
    expectNear(answers[0].distribution, { true: 0.06 / (0.06 + 0.27) }, 0.025);
  });

  test('a chain of variables may be longer than the call stack', () => {
    const text = `random Integer Count(Integer i) ~ if i == 0 then UniformInt(0, 1) else Count(i - 1) + 1;
      obs Count(6000) > 6000 = true; query Count(7000);`;
    expect(run(text, { sampler, samples: 8, chains: 1 }).answers[0].distribution).toEqual({
      7001: 1,
    });
  });
});

test('a real is weighed by its density even where which variable it is is uncertain', () => {
  const text = `random Integer K ~ Bernoulli(0.5); random Real X(Integer i) ~ Gaussian(i, 1);
    random Real Y ~ Gaussian(X(K), 1); obs Y = 1.0; obs X(K) = 1.0; query K;`;
  for (const sampler of ['lw', 'mh']) {
    const { answers } = run(text, { sampler, samples: 4000 });
    expectNear(answers[0].distribution, { 1: 1 / (1 + Math.exp(-0.5)) }, 0.03);
  }
});

test('weights too small for a double still count', () => {
  const text = `random Boolean B ~ BooleanDistrib(0.5); random Real X ~ Gaussian(if B then 0 else 0.01, 1);
    obs X = 100; query B;`;
  expectNear(
    run(text, { samples: 4000 }).answers[0].distribution,
    { true: 1 / (1 + Math.E) },
    0.03,
  );
});

test('a real has its moments, and bins that chains share', () => {
  const text = `random Boolean B ~ BooleanDistrib(0.75); random Real X ~ if B then Gaussian(3, 4); query X;`;
  const [{ mean, variance, distribution, binWidth }] = run(text, {
    samples: 20_000,
    chains: 3,
  }).answers;
  const below = Object.entries(distribution).filter(([middle]) => Number(middle) < 1);
  expectNear([mean, variance], [3, 4], 0.12);
  expectNear(
    [distribution.null, below.reduce((sum, [, p]) => sum + p, 0)],
    [0.25, 0.75 * 0.1587],
    0.01,
  );
  expect(binWidth).toBe(0.5);
});

test('the effective sample size of weighted samples is as Kish has it', () => {
  const text = `random Boolean B ~ BooleanDistrib(0.1); random Boolean C ~ BooleanDistrib(if B then 0.9 else 0.1);
    obs C = true; query B;`;
  const { effectiveSampleSize, warnings } = run(text, { samples: 20_000 });
  expect(effectiveSampleSize / 20_000).toBeCloseTo(0.18 ** 2 / 0.09, 1.7);
  expect(warnings).toEqual([]);
  expect(run(text, { samples: 100 }).warnings).toEqual([expect.stringContaining('is only')]);
});
