import { Random } from '#base/random';
import { failureOf, learnedFrom, lines, marginalsOf, sigmoid } from '../testing/in-process.js';

const weightsOf = ({ program }) =>
  [...program.matchAll(/^(\S+) {2}\S/gm)].map(([, weight]) => Number(weight));

function expectNear(found, planted, tolerance) {
  expect(found).toHaveLength(planted.length);
  planted.forEach((weight, at) => expect(Math.abs(found[at] - weight)).toBeLessThan(tolerance));
}

function draw(random, logMasses) {
  const masses = logMasses.map(Math.exp);
  let left = random.next() * masses.reduce((sum, mass) => sum + mass);
  return masses.findIndex((mass) => (left -= mass) < 0);
}

describe('learning recovers weights planted', () => {
  test('in a logistic regression', () => {
    const random = new Random(1);
    const evidence = lines(4000, (at) => {
      const [a, b] = [random.below(2), random.below(2)];
      const y = random.next() < sigmoid(-0.5 + 1.5 * a - b);
      return `${a ? '' : '!'}A(${at}) ${b ? '' : '!'}B(${at}) ${y ? '' : '!'}Y(${at})`;
    });
    const program = 'A(t)\nB(t)\nY(t)\nY(x)\nA(x) ^ Y(x)\nB(x) => Y(x)';
    expectNear(weightsOf(learnedFrom({ program, evidence, query: 'Y' })), [-0.5, 1.5, -1], 0.15);
  });

  test('in one large network of friends, drawn by Gibbs sampling', () => {
    const random = new Random(2);
    const size = 4000;
    const friends = Array.from({ length: size }, (_, at) =>
      [1, 63, size - 1, size - 63].map((step) => (at + step) % size),
    );
    const [runs, fit] = [new Uint8Array(size), new Uint8Array(size)];
    for (let sweep = 0; sweep < 40; sweep++) {
      for (let at = 0; at < size; at++) {
        // Each pair is listed once, and its two clauses share the formula's 1.2.
        const pull = friends[at].reduce((sum, other) => sum + (runs[other] ? 0.6 : -0.6), 0);
        runs[at] = +(random.next() < sigmoid(pull - (fit[at] ? 0 : 1.5) + 0.7));
        fit[at] = +(random.next() < sigmoid((runs[at] ? 1.5 : 0) - 0.8));
      }
    }
    const evidence = lines(size, (at) =>
      [
        `Knows(${at}, ${friends[at][0]}) Knows(${at}, ${friends[at][1]})`,
        runs[at] ? `Runs(${at})` : '',
        fit[at] ? `Fit(${at})` : '',
      ].join(' '),
    );
    const program =
      'Knows(p, p)\nRuns(p)\nFit(p)\nKnows(x, y) => (Runs(x) <=> Runs(y))\nRuns(x) => Fit(x)\nRuns(x)\nFit(x)';
    expectNear(
      weightsOf(learnedFrom({ program, evidence, query: 'Runs, Fit' })),
      [1.2, 1.5, 0.7, -0.8],
      0.15,
    );
  });

  test('for each constant of a block, beside a weight that is fixed', () => {
    const random = new Random(3);
    const evidence = lines(
      3000,
      (at) => `Shows(${at}, ${['Red', '"sky blue"', '7'][draw(random, [1 + 0.5, -1, 0])]})`,
    );
    const program =
      'side = {Red, "sky blue", 7}\nShows(roll, side!)\nShows(r, +s) // each side\n@0.5 Shows(r, Red)';
    const learned = learnedFrom({ program, evidence });
    expectNear(weightsOf(learned), [1, -1, 0], 0.12);
    expect(learned.program.replace(/^\S+ {2}/gm, 'W ')).toBe(
      'side = {Red, "sky blue", 7}\nShows(roll, side!)\nW Shows(r, Red)\nW Shows(r, "sky blue")\nW Shows(r, "7") // each side\n@0.5 Shows(r, Red)\n',
    );
  });

  test('in atoms that a hard formula ties together, so that none can change alone', () => {
    const random = new Random(4);
    const evidence = lines(2000, (at) =>
      random.next() < sigmoid(0.9) ? `P(${at}) Q(${at})` : `!P(${at})`,
    );
    expectNear(
      weightsOf(learnedFrom({ program: 'P(t)\nQ(t)\nP(x) <=> Q(x).\nP(x)', evidence })),
      [0.9],
      0.12,
    );
  });
});

test('a hidden Markov model is learned, and the written program then labels new days', () => {
  const random = new Random(5);
  let wet = false;
  const evidence = lines(400, (day) => {
    if (random.next() < 0.15) wet = !wet;
    return `Sky(${wet ? 'Rain' : 'Sun'}, ${day}) Seen(${wet === random.next() < 0.9 ? 'Boots' : 'Shoes'}, ${day})`;
  });
  const rules =
    'Sky(sky!, day)\nSeen(seen!, day)\nSky(+a, d) => Sky(+b, d+1)\nSeen(+o, d) => Sky(+a, d)';
  const { program } = learnedFrom({ program: rules, evidence, query: 'Sky' }, { samples: 500 });
  const days = 'Boots Boots Boots Shoes Shoes Shoes'.split(' ');
  const found = marginalsOf({
    program,
    evidence: lines(6, (day) => `Seen(${days[day]}, ${day})`),
    query: 'Sky(Rain, d)',
  });
  expect(found['Sky(Rain,1)']).toBeGreaterThan(0.9);
  expect(found['Sky(Rain,4)']).toBeLessThan(0.1);
});

test('in a component too large to enumerate at once, the weights maximise the true likelihood', () => {
  // Neighbours explain each other here, so weights fitted to small patches would underrate the
  // hints.
  const size = 12;
  const on = (at) => at < 5;
  const hinted = (at) => at < 4;
  const evidence = lines(
    size,
    (at) =>
      `Next(${at}, ${(at + 1) % size}) ${on(at) ? '' : '!'}On(${at}) ${hinted(at) ? '' : '!'}Hint(${at})`,
  );
  const program = 'Next(n, n)\nHint(n)\nOn(n)\nOn(x)\nHint(x) ^ On(x)\nNext(x, y) ^ On(x) => On(y)';
  const weights = weightsOf(learnedFrom({ program, evidence, query: 'On' }));
  const all = [...Array(size).keys()];
  const countsOf = (is) =>
    [is, (at) => hinted(at) && is(at), (at) => !is(at) || is((at + 1) % size)].map(
      (holds) => all.filter(holds).length,
    );
  const worlds = Array.from({ length: 2 ** size }, (_, bits) => countsOf((at) => (bits >> at) & 1));
  const masses = worlds.map((counts) =>
    Math.exp(counts.reduce((sum, count, f) => sum + count * weights[f], 0)),
  );
  const mean = (of) => masses.reduce((sum, mass, at) => sum + mass * of(worlds[at]), 0);
  const slopes = countsOf(on).map(
    (count, f) => count - mean((counts) => counts[f]) / mean(() => 1) - weights[f] / 4,
  );
  expectNear(slopes, [0, 0, 0], 0.1);
});

test('the prior holds a weight near where it was written', () => {
  const problem = { program: 'P(t)\n2 P(x)', evidence: '!P(A)' };
  const [loose, tight] = [10, 0.01].map(
    (priorDeviation) => weightsOf(learnedFrom(problem, { priorDeviation }))[0],
  );
  expect(sigmoid(loose)).toBeCloseTo((2 - loose) / 100, 4);
  expect(tight).toBeCloseTo(2, 3);
});

test('hard formulas that training breaks, and weights that it says nothing of, are pointed out', () => {
  const program = '*E(t)\nP(t)\nE(x) => P(x).\n1 P(x)\n3 E(x)';
  const learned = learnedFrom({ program, evidence: 'E(A) E(B) P(B) P(C)' });
  expect(learned.warnings).toEqual([
    expect.stringMatching(/breaks 1 hard grounding.*p\.mln:3$/),
    expect.stringMatching(/says nothing.*p\.mln:5$/),
  ]);
  expect(weightsOf(learned)[1]).toBe(3);
});

test('learning refuses uncertain training data, and a program with nothing to learn', () => {
  expect(failureOf(() => learnedFrom({ program: 'P(t)\nP(x)', evidence: '?P(A)' }))).toContain(
    'such as P("A"), is not supported',
  );
  expect(failureOf(() => learnedFrom({ program: 'P(t)\nP(x).', evidence: 'P(A)' }))).toContain(
    'no weight to learn',
  );
});
