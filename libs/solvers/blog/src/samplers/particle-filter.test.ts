import { inverse, Matrix } from 'ml-matrix';
import { Random } from '#base/random';
import { expectNear, failure, run } from '../testing/run-model.js';

const filter = (text, samples) => run(text, { sampler: 'particle', samples });
const observed = (name, values) =>
  values.map((value, t) => `obs ${name}(@${t}) = ${value};`).join('\n');

test('it matches the forward algorithm on a hidden Markov model, at every step', () => {
  const start = [0.6, 0.3, 0.1];
  const moves = [
    [0.7, 0.2, 0.1],
    [0.1, 0.6, 0.3],
    [0.3, 0.1, 0.6],
  ];
  const emissions = [
    [0.7, 0.2, 0.1],
    [0.2, 0.6, 0.2],
    [0.1, 0.3, 0.6],
  ];
  const random = new Random(3);
  const symbols = Array.from({ length: 20 }, () => random.below(3));
  const byState = (rows) => rows.map((row, state) => `${state} -> Discrete([${row}])`).join();
  const { answers } = filter(
    `random Integer State(Timestep t) ~
      if t == @0 then Discrete([${start}]) else case State(prev(t)) in {${byState(moves)}};
    random Integer Symbol(Timestep t) ~ case State(t) in {${byState(emissions)}};
    ${observed('Symbol', symbols)}
    query State(t) for Timestep t : t <= @20;`,
    10_000,
  );
  let belief = start;
  for (const [t, symbol] of symbols.entries()) {
    const joint = belief.map((p, state) => p * emissions[state][symbol]);
    const filtered = joint.map((p) => p / joint.reduce((a, b) => a + b));
    expectNear(answers[t].distribution, filtered, 0.03);
    belief = start.map((_, to) => filtered.reduce((sum, p, from) => sum + p * moves[from][to], 0));
  }
  expect(answers[20].query).toBe('State(t) for t = @20');
  expectNear(answers[20].distribution, belief, 0.03);
});

test('it matches the Kalman filter on a linear model, at every step', () => {
  const [A, C] = [
    new Matrix([
      [1, 1],
      [0, 0.9],
    ]),
    new Matrix([[1, 0]]),
  ];
  const [Q, R] = [
    new Matrix([
      [0.3, 0.1],
      [0.1, 0.2],
    ]),
    0.5,
  ];
  const readings = [0.3, 1.4, 1.9, 3.2, 3.6, 4.9, 5.1, 5.0, 5.8, 6.1];
  const { answers } = filter(
    `fixed RealMatrix A = [1, 1; 0, 0.9]; fixed RealMatrix Q = [0.3, 0.1; 0.1, 0.2];
    random RealMatrix State(Timestep t) ~
      if t == @0 then MultivarGaussian([0; 1], eye(2)) else MultivarGaussian(A * State(t - 1), Q);
    random Real Reading(Timestep t) ~ Gaussian(State(t)[0], ${R});
    ${observed('Reading', readings)}
    query State(t) for Timestep t : t < @${readings.length};`,
    8000,
  );
  let [mean, P] = [Matrix.columnVector([0, 1]), Matrix.eye(2)];
  for (const [t, reading] of readings.entries()) {
    const gain = P.mmul(C.transpose()).mmul(inverse(C.mmul(P).mmul(C.transpose()).add(R)));
    mean = Matrix.add(mean, Matrix.mul(gain, reading - mean.get(0, 0)));
    P = Matrix.sub(P, gain.mmul(C).mmul(P));
    expectNear(answers[t].mean.flat(), mean.to1DArray(), 0.05);
    expectNear(answers[t].variance.flat(), P.diag(), 0.06);
    [mean, P] = [A.mmul(mean), A.mmul(P).mmul(A.transpose()).add(Q)];
  }
});

test('a query with no timestep sees all the evidence, and any past step can be recalled', () => {
  const { answers } = filter(
    `random Boolean Bent ~ BooleanDistrib(0.5);
    random Boolean Toss(Timestep t) ~ BooleanDistrib(if Bent then 0.8 else 0.5);
    random Integer Roll(Timestep t) ~ UniformInt(1, 6);
    random Boolean Echo(Timestep t) ~ Roll(t) == Roll(@0);
    obs Roll(@0) > 4 = true; ${observed('Toss', [true, true, true, false, true])}
    obs Echo(@9) = true;
    query Bent; query Roll(@9);`,
    20_000,
  );
  expectNear(
    answers[0].distribution,
    { true: (0.8 ** 4 * 0.2) / (0.8 ** 4 * 0.2 + 0.5 ** 5) },
    0.03,
  );
  expectNear(answers[1].distribution, { 5: 0.5, 6: 0.5 }, 0.03);
});

test('objects that appear at a timestep can be named there', () => {
  const { answers } = filter(
    `type Echo; origin Timestep Time(Echo);
    random Boolean Storm(Timestep t) ~ BooleanDistrib(0.5);
    #Echo(Time = t) ~ Poisson(if Storm(t) then 3 else 1);
    random Boolean Loud(Echo e) ~ BooleanDistrib(if Storm(Time(e)) then 0.9 else 0.3);
    obs {e for Echo e : Time(e) == @2} = {E1, E2}; obs Loud(E1) = true;
    query Storm(@2); query Storm(@1);`,
    10_000,
  );
  const [storm, calm] = [Math.exp(-3) * 9 * 0.9, Math.exp(-1) * 0.3];
  expectNear(answers[0].distribution, { true: storm / (storm + calm) }, 0.02);
  expectNear(answers[1].distribution, { true: 0.5 }, 0.02);
});

test('a step that no particle survives is named', () => {
  const text = `random Integer X(Timestep t) ~ UniformInt(0, 1);
    ${observed('X', [0, 1, 2, 0])} query X(@0);`;
  expect(failure(text, { sampler: 'particle', samples: 50 }).at).toBe('obs X(@2) = 2');
});
