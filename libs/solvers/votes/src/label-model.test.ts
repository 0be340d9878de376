import { Random } from '#base/random';
import { combine } from './combine.js';
import { fitVoters, softLabel } from './label-model.js';
import { brier, oneSided, plant, predict, twoSided } from './testing/planted.js';

/** The Brier score of the final weights, over that of Bayes's posterior. */
function excess(facts) {
  const weights = combine(fitVoters(facts), facts);
  return brier(facts, (fact) => predict(weights, fact)) / brier(facts, ({ best }) => best);
}

const voters = (classes) =>
  [0.6, 0.85, 0.75, 0.8, 0.7].map((accuracy, at) => twoSided(classes, accuracy, 0.8 - at / 10));
const times = (count, copy) => new Array(count).fill(copy);
const boolean = (votes) => ({
  states: ['false', 'true'],
  votes: Object.entries(votes).map(([voter, side]) => ({ voter, side, state: 1 })),
  count: 1,
  score: [0, 0],
  offset: [0, 0],
});

describe('Brier is within 15% of the best possible', () => {
  const balanced = { size: 3000, rates: [0.6, 0.4], tables: voters(2) };
  const supporters = [0.5, 0.4, 0.6, 0.3, 0.5].map((hit) => oneSided(2, 1, hit, hit / 12));
  test.each([
    ['with independent voters', balanced],
    ['with exact copies of the worst', { ...balanced, copies: times(5, { of: 0 }) }],
    ['with noisy copies', { ...balanced, copies: times(5, { of: 0, noise: 0.3 }) }],
    ['with copies on some facts', { ...balanced, copies: times(5, { of: 0, keep: 0.6 }) }],
    [
      'with two groups of copies',
      { ...balanced, copies: [...times(3, { of: 0 }), ...times(3, { of: 4, noise: 0.1 })] },
    ],
    ['with a voter below chance', { ...balanced, tables: [...voters(2), twoSided(2, 0.3, 0.7)] }],
    [
      'when abstaining depends on the class',
      { ...balanced, tables: [...voters(2), twoSided(2, 0.7, [0.2, 0.9])] },
    ],
    ['with a rare class', { ...balanced, size: 10_000, rates: [0.97, 0.03] }],
    [
      'when all vote only for the fact',
      { size: 5000, rates: [0.85, 0.15], tables: supporters, copies: times(3, { of: 0 }) },
    ],
    [
      'with categories',
      { size: 2000, rates: [0.5, 0.3, 0.1, 0.1], tables: voters(4), copies: times(3, { of: 0 }) },
    ],
    [
      'when each fact has categories of its own',
      {
        size: 1500,
        rates: times(4, 0.25),
        tables: voters(4),
        copies: times(3, { of: 0 }),
        open: true,
      },
    ],
  ])('%s', (_, planted) => expect(excess(plant(planted))).toBeLessThan(1.15));
});

test('voters that never overlap get a sober precision, and leave other facts improbable', () => {
  const facts = [
    ...['a', 'b', 'c'].flatMap((voter) => times(200, boolean({ [voter]: 'for' }))),
    ...times(2400, boolean({})),
  ];
  const model = fitVoters(facts);
  expect(softLabel(model, boolean({ a: 'for' }))[1]).toBeCloseTo(0.8, 1);
  expect(softLabel(model, boolean({}))[1]).toBeLessThan(0.15);
});

test('a narrow rule outvotes a broad one that it always contradicts', () => {
  const states = ['a', 'b', 'c', 'd'];
  const fact = (...votes) => ({
    states,
    votes: votes.map(([voter, state]) => ({ voter, state, side: 'for' })),
    count: 1,
  });
  const contested = fact(['broad', 0], ['narrow', 1]);
  const model = fitVoters([
    ...times(500, fact(['broad', 0])),
    ...times(150, contested),
    ...times(150, fact(['third', 2])),
    ...times(150, fact(['fourth', 3])),
  ]);
  const [broad, narrow] = softLabel(model, contested);
  expect(narrow).toBeGreaterThan(broad);
});

test('a sampled fact counts as many times as it stands for', () => {
  const facts = plant({ size: 8000, rates: [0.8, 0.2], tables: voters(2) });
  const backed = ({ votes }) => votes.some(({ side }) => side === 'for');
  const sample = facts.flatMap((fact, at) => {
    return backed(fact) ? [fact] : at % 4 === 0 ? [{ ...fact, count: 4 }] : [];
  });
  const model = fitVoters(sample);
  const mean = facts.reduce((total, fact) => total + model.posterior(fact)[1], 0) / facts.length;
  expect(Math.abs(mean - 0.2)).toBeLessThan(0.03);
});

test('any votes at all, or none, give finite weights and soft labels that sum to 1', () => {
  for (let seed = 0; seed < 150; seed++) {
    const random = new Random(seed);
    const kind = seed % 3;
    const facts = Array.from({ length: random.below(4) ** 3 }, () => {
      const own = Array.from({ length: 1 + random.below(4) }, (_, at) => `${at + (seed % 5)}`);
      const states = [['false', 'true'], random.shuffle(['x', 'y', 'z']), own][kind];
      const votes = Array.from({ length: random.below(1 + (seed % 7)) }, () => ({
        voter: `${random.below(3)}`,
        state: kind === 0 ? 1 : random.below(states.length),
        side: random.below(1 + (seed % 4)) ? 'for' : 'against',
      }));
      const distinct = [...new Map(votes.map((vote) => [JSON.stringify(vote), vote])).values()];
      const [score, offset] = [states.map(() => random.next()), states.map(() => 0)];
      return { states, votes: distinct, count: 1 + 50 * random.below(2), score, offset };
    });
    const model = fitVoters(facts);
    const weights = combine(model, facts);
    for (const fact of facts) {
      for (const shares of [model.posterior(fact), predict(weights, fact)]) {
        expect([seed, shares.reduce((a, b) => a + b)]).toEqual([seed, expect.closeTo(1, 6)]);
      }
    }
  }
});

describe('with learned rules', () => {
  const facts = plant({ size: 3000, rates: [0.6, 0.4], tables: voters(2) });
  const model = fitVoters(facts);
  const alone = brier(facts, model.posterior);
  function combined(logOdds) {
    const scored = facts.map((fact) => ({ ...fact, score: [0, logOdds(fact)] }));
    const weights = combine(model, scored);
    return { weights, loss: brier(scored, (fact) => predict(weights, fact)) };
  }

  test('a score that restates the voters is not counted twice, and pushes keep their sign', () => {
    const { weights, loss } = combined(({ best }) => Math.log(best[1] / best[0]));
    expect(loss).toBeLessThan(1.02 * alone);
    const own = weights.pushes.filter(({ voter }) => voter === 'v1');
    expect(own.map(({ side, push }) => push > 0 === (side === 'for'))).toEqual([true, true]);
  });

  test('a score with evidence of its own beats the votes', () => {
    const random = new Random(2);
    const { loss } = combined(({ truth }) => (random.next() < 0.85 === (truth === 1) ? 1 : -1));
    expect(loss).toBeLessThan(0.75 * alone);
  });
});

test.each([1, 10])(
  'a rule that finds other facts than two that agree is believed (×%i)',
  (scale) => {
    const [both, alone] = [boolean({ a: 'for', b: 'for' }), boolean({ c: 'for' })];
    const facts = [
      ...times(30 * scale, both),
      ...times(10 * scale, alone),
      ...times(30 * scale, boolean({})),
    ];
    expect(predict(combine(fitVoters(facts), facts), alone)[1]).toBeGreaterThan(0.5);
  },
);
