import { Random } from '#base/random';
import { correct } from './correct.js';
import { brier, plant, predict, twoSided } from './testing/planted.js';

const ACCURACIES = [0.85, 0.75, 0.7];
const planted = (size, rates) =>
  plant({ size, rates, tables: ACCURACIES.map((each) => twoSided(rates.length, each, 0.7)) });
const facts = planted(4000, [0.85, 0.15]);
const unseen = facts.slice(2000);

const weightsOf = (logOdds, pushes) => ({
  scale: 1,
  features: new Map(),
  baseRates: new Map([['true', logOdds]]),
  pushes: pushes.flatMap((push, at) => [
    { voter: `v${at}`, side: 'for', push },
    { voter: `v${at}`, side: 'against', push: -push },
  ]),
  confusions: [],
});
const logit = (p) => Math.log(p / (1 - p));
const RIGHT = weightsOf(logit(0.15), ACCURACIES.map(logit));
const WRONG = weightsOf(0.5, [0.3, 1.5, 2.5]);

const label = (some, drawn) => some.map((fact) => ({ ...fact, possible: [fact.truth], drawn }));
const loss = (weights, on = unseen) => brier(on, (fact) => predict(weights, fact));
const corrected = (weights, labelled) => correct(weights, labelled, facts).weights;

test('more labels bring wrong weights closer to the best possible', () => {
  const losses = [0, 20, 100, 1000].map((count) =>
    loss(corrected(WRONG, label(facts.slice(0, count), true))),
  );
  expect(losses).toEqual(losses.toSorted((a, b) => b - a));
  expect(losses[3]).toBeLessThan(1.05 * loss(RIGHT));
});

test('a few labels do little harm to weights that are right', () => {
  for (const count of [1, 5, 30, 100]) {
    const losses = [0, 200, 400, 600, 800, 1000].map((from) =>
      loss(corrected(RIGHT, label(facts.slice(from, from + count), true))),
    );
    expect(losses.reduce((a, b) => a + b) / losses.length).toBeLessThan(1.1 * loss(RIGHT));
  }
});

test('random labels teach nearly as much when they are not known to be random', () => {
  const [drawn, undrawn] = [true, false].map((each) =>
    loss(corrected(WRONG, label(facts.slice(0, 300), each))),
  );
  expect(undrawn).toBeLessThan(1.05 * drawn);
});

test.each([
  ['known true facts', ({ truth }) => truth === 1],
  ['as many true facts as false', ({ truth }, at) => truth === 1 || at % 6 === 0],
  ['only the mistakes', ({ truth, best }) => best[truth] < 0.5],
])('labels on %s do not mislead', (_, chosen) => {
  const labelled = label(facts.slice(0, 2000).filter(chosen).slice(0, 100), false);
  expect(loss(corrected(RIGHT, labelled))).toBeLessThan(1.1 * loss(RIGHT));
});

test('labels find a feature that the votes missed, whatever its units', () => {
  const [small, large] = [1, 1e6].map((unit) => {
    const random = new Random(3);
    const featured = facts.map((fact) => {
      const value = random.next() < (fact.truth ? 0.8 : 0.1) ? unit : 0;
      const features = [0, 1].map((state) => ({ weight: 7, state, value: state ? value : -value }));
      return { ...fact, features };
    });
    return loss(corrected(RIGHT, label(featured.slice(0, 400), true)), featured.slice(2000));
  });
  expect(small).toBeLessThan(0.75 * loss(RIGHT));
  expect(large).toBeCloseTo(small, 6);
});

test('verdicts that only reject a category teach too', () => {
  const sample = planted(1500, [0.5, 0.3, 0.2]);
  const none = weightsOf(0, []);
  const labelled = sample.slice(0, 600).map((fact, at) => {
    const possible = [0, 1, 2].filter((y) => (y === at % 3) === (fact.truth === at % 3));
    return { ...fact, possible, drawn: true };
  });
  const { weights } = correct(none, labelled, sample);
  expect(loss(weights, sample.slice(600))).toBeLessThan(0.6 * loss(none, sample.slice(600)));
});

test.each([true, false])(
  'a label has no say in its own shifted probability (drawn: %s)',
  (drawn) => {
    const labelled = label(facts.slice(0, 80), drawn).map((fact, at) => ({
      ...fact,
      score: [0, at % 3],
      features: [at, 100 + (at % 4)].map((weight) => ({ weight, state: 1, value: 1 + at })),
    }));
    function logOdds(all, at) {
      const { weights, shifts } = correct(WRONG, all, facts.slice(0, 500));
      const fitted = logit(predict(weights, all[at])[1]);
      return { fitted, heldOut: fitted + shifts[at][1] - shifts[at][0] };
    }
    for (const at of [0, 17, 42]) {
      const flipped = labelled.with(at, { ...labelled[at], possible: [1 - labelled[at].truth] });
      const [before, after] = [labelled, flipped].map((all) => logOdds(all, at));
      expect(Math.abs(after.fitted - before.fitted)).toBeGreaterThan(0.01);
      expect(after.heldOut).toBeCloseTo(before.heldOut, 9);
    }
  },
);
