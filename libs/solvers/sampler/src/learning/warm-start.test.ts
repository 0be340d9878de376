import { Random } from '#base/random';
import { inferHere, learnHere, type Model } from '../testing/model.js';
import { addExample, emptyModel, sigmoid } from '../testing/planted.js';

const FEATURES = 6000;
const TESTS = 1000;

/** Unlabelled examples and then labelled ones. More of them add to the end, with new features. */
function examples(labelled: number, flipped = false): Model {
  const random = new Random(3);
  const hidden = Array.from({ length: FEATURES }, () => 3 * random.next() - 1.5);
  const model = emptyModel(FEATURES);
  for (let v = 0; v < TESTS + labelled; v++) {
    const features = Array.from({ length: 12 }, () => Math.floor(FEATURES ** random.next()) - 1);
    const chance = sigmoid(features.reduce((sum, feature) => sum + 2 * hidden[feature], 0));
    addExample(
      model,
      random,
      v >= TESTS,
      flipped ? 0.5 : chance,
      features.map((feature) => [feature]),
    );
  }
  return model;
}

const startingFrom = (model: Model, weights: number[]): Model => ({
  ...model,
  weights: weights.map((value) => ({ value })),
});

function brier(model: Model, weights: number[]) {
  const errors = inferHere(model, '', weights)
    .slice(0, TESTS)
    .map((p, v) => p - model.variables[v].value!);
  return errors.reduce((sum, error) => sum + error ** 2, 0) / TESTS;
}

describe.each([
  ['exact', ''],
  ['sampled', '--force_gibbs -l 100'],
])('after 1%% more labels, with %s gradients, a warm start', (_, args) => {
  const grown = examples(2020);
  let before, cold, warm;
  beforeAll(() => {
    before = learnHere(examples(2000), args);
    cold = learnHere(grown, args);
    warm = learnHere(
      startingFrom(grown, before.weights),
      args,
      JSON.parse(JSON.stringify(before.fit)),
    );
  });

  test('takes about a tenth of the epochs or fewer', () => {
    expect(warm.epochs).toBeLessThan(cold.epochs / 8);
  });

  test('predicts as well as a cold start', () => {
    expect(brier(grown, warm.weights)).toBeLessThan(1.01 * brier(grown, cold.weights));
  });

  test('learns the new weights', () => {
    const same = learnHere(grown, `${args} --prior ${warm.fit.prior}`).weights;
    const fresh = [...same.keys()].filter((w) => before.weights[w] === 0 && same[w] !== 0);
    const total = (each) => fresh.reduce((sum, w) => sum + Math.abs(each(w)), 0);
    expect(fresh.length).toBeGreaterThan(1);
    expect(total((w) => warm.weights[w] - same[w])).toBeLessThan(0.2 * total((w) => same[w]));
  });
});

test.each([
  ['many more labels', () => examples(1500)],
  ['labels that mean something else', () => examples(600, true)],
])('%s get a prior of their own', (_, changed) => {
  const before = learnHere(examples(600));
  const warm = learnHere(startingFrom(changed(), before.weights), '', before.fit);
  expect(warm.fit!.prior).toBeCloseTo(learnHere(changed()).fit!.prior, 6);
  expect(warm.fit!.prior).not.toBeCloseTo(before.fit!.prior, 1);
});

test('a weight whose labels are gone goes back to 0, as in a cold start', () => {
  const before = learnHere(examples(606));
  const cold = learnHere(examples(600));
  const warm = learnHere(startingFrom(examples(600), before.weights), '', before.fit);
  const orphans = [...cold.weights.keys()].filter((w) => !cold.weights[w] && before.weights[w]);
  expect(orphans.length).toBeGreaterThan(0);
  expect(orphans.filter((w) => warm.weights[w] !== 0)).toEqual([]);
});
