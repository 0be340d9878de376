import fc from 'fast-check';
import { Random } from '#base/random';
import {
  FUNCTION_NAMES,
  inferHere,
  largestGap,
  learnHere,
  smallModels,
  trueLoss,
  weightsOf,
  type Model,
} from '../testing/model.js';
import {
  addExample,
  drawCopies,
  emptyModel,
  labelledLattice,
  sigmoid,
} from '../testing/planted.js';

const seed = 77;
const PATHS = [
  ['exactly', ''],
  ['by sampling', '--force_gibbs'],
];
const labelsOf = (model: Model) => model.variables.filter(({ role }) => role === 'evidence').length;

/** One weight, on each of the variables. */
function coin(variables: Model['variables']): Model {
  return {
    ...emptyModel(1),
    variables,
    factors: variables.map((_, v) => ({ fn: 'is-true', weight: 0, atoms: [[v, 1]] })),
  };
}
const tosses = (heads: number, tails: number, role: 'evidence' | 'observation' = 'evidence') =>
  Array.from({ length: heads + tails }, (_, i) => ({ role, value: +(i < heads) }));

describe('on random small graphs', () => {
  const models = smallModels(FUNCTION_NAMES, 1).filter((model) => labelsOf(model) > 0);

  test('-l 0 keeps the weights, and reports the loss that enumeration gives them', () => {
    const property = fc.property(models, (model) => {
      const { weights, loss } = learnHere(model, '-l 0');
      expect(weights).toEqual(weightsOf(model));
      expect(loss).toBeCloseTo(trueLoss(model, weights) / labelsOf(model), 5);
    });
    fc.assert(property, { seed, numRuns: 200 });
  });

  test.each([
    ['exactly', '', 0.001],
    ['by sampling', '--force_gibbs -l 3000', 0.03],
  ])('weights learned %s leave no nudge that improves the objective', (_, args, slack) => {
    const property = fc.property(models, (drawn) => {
      const model = { ...drawn, weights: emptyModel(3).weights };
      const { weights } = learnHere(model, `--prior 0.25 ${args}`);
      // At this strength every weight has the same prior, once scaled by its feature values.
      const meanSquares = weights.map((_, w) => {
        const values = model.factors
          .filter((f) => f.weight === w && f.feature)
          .map((f) => f.feature!);
        return values.reduce((sum, x) => sum + x ** 2 / values.length, 0);
      });
      const objective = (at: number[]) =>
        at.reduce((sum, x, w) => sum + (0.25 * meanSquares[w] * x ** 2) / 2, trueLoss(model, at));
      for (const w of weights.keys()) {
        for (const nudge of [-0.3, -0.05, 0.05, 0.3]) {
          expect(objective(weights) - objective(weights.with(w, weights[w] + nudge))).toBeLessThan(
            slack,
          );
        }
      }
    });
    fc.assert(property, { seed, numRuns: 50 });
  });
});

describe.each(PATHS)('learning %s', (_, args) => {
  test.each(FUNCTION_NAMES)('recovers planted weights of %s factors', (fn) => {
    const planted: Model = {
      variables: [
        { role: 'evidence' },
        { role: 'evidence' },
        { role: 'evidence' },
        { role: 'observation' },
      ],
      weights: [{ value: 0.5 }, { value: -0.8 }, { value: 0.7 }, { value: -0.4, fixed: true }],
      factors: [
        {
          fn,
          weight: 0,
          atoms: [
            [0, 1],
            [3, 1],
          ],
        },
        {
          fn,
          weight: 1,
          atoms: [
            [0, 1],
            [1, 0],
          ],
        },
        {
          fn,
          weight: 2,
          feature: 1.5,
          atoms: [
            [0, 0],
            [1, 1],
            [2, 1],
          ],
        },
        { fn: 'is-true', weight: 3, atoms: [[2, 1]] },
      ],
    };
    const { weights } = learnHere(drawCopies(planted, 4000, new Random(seed)), `--prior 1 ${args}`);
    expect(largestGap(weights, weightsOf(planted))).toBeLessThan(0.15);
    expect(weights[3]).toBe(-0.4);
  });

  test('recovers planted weights of categorical variables joined through an unlabelled one', () => {
    const planted: Model = {
      variables: [
        { role: 'evidence', categories: 3 },
        { role: 'query' },
        { role: 'evidence', categories: 3 },
      ],
      weights: [{ value: 0.8 }, { value: -1 }, { value: 1.2 }, { value: 2, fixed: true }],
      factors: [
        { fn: 'and-categorical', weight: 0, atoms: [[0, 1]] },
        {
          fn: 'and-categorical',
          weight: 1,
          atoms: [
            [0, 2],
            [2, 1],
          ],
        },
        {
          fn: 'equal',
          weight: 2,
          feature: 0.5,
          atoms: [
            [1, 1],
            [2, 0],
          ],
        },
        {
          fn: 'equal',
          weight: 3,
          feature: 0.5,
          atoms: [
            [0, 0],
            [1, 1],
          ],
        },
      ],
    };
    const { weights } = learnHere(drawCopies(planted, 5000, new Random(seed)), args);
    expect(largestGap(weights, weightsOf(planted))).toBeLessThan(0.2);
  });

  test('fits evidence and not observations', () => {
    const { weights } = learnHere(
      coin([...tosses(8, 1), ...tosses(0, 30, 'observation')]),
      `--reg_param 0 ${args}`,
    );
    expect(sigmoid(2 * weights[0])).toBeCloseTo(8 / 9, 3);
  });

  test('fits truthiness under --noise_aware, and otherwise the labels', () => {
    const model = coin([
      { role: 'evidence', value: 1, truthiness: [0, 0.7] },
      { role: 'query', truthiness: [0.9, 0.1] },
      { role: 'evidence', value: 1 },
      { role: 'evidence', value: 0 },
    ]);
    const chance = (flag: string) =>
      sigmoid(2 * learnHere(model, `--prior 0 ${flag} ${args}`).weights[0]);
    expect(chance('--noise_aware')).toBeCloseTo((0.7 + 0.1 + 1 + 0) / 4, 3);
    expect(chance('')).toBeCloseTo(2 / 3, 3);
  });

  test('takes the soft labels of joined variables as independent', () => {
    const model: Model = {
      ...emptyModel(1),
      variables: [
        { role: 'evidence', categories: 3, truthiness: [0.5, 0.25, 0.25] },
        { role: 'evidence', truthiness: [0.2, 0.8] },
      ],
      factors: [
        {
          fn: 'and-categorical',
          weight: 0,
          atoms: [
            [0, 0],
            [1, 1],
          ],
        },
      ],
    };
    // One world in six is to get the probability 0.5 × 0.8.
    const { weights } = learnHere(model, `--prior 0 --noise_aware -l 5000 ${args}`);
    expect(Math.abs(weights[0] - Math.log((5 * 0.4) / 0.6))).toBeLessThan(0.1);
  });
});

test('planted weights are recovered from one large, partly labelled lattice', () => {
  const { weights } = learnHere(labelledLattice(80, [0.1, 0.25], 0.7, new Random(seed)));
  expect(largestGap(weights, [0.1, 0.25])).toBeLessThan(0.03);
});

test('the weight of one long chain is learned exactly', () => {
  const random = new Random(seed);
  const model = emptyModel(1);
  let agreements = 0;
  for (let v = 0, value = 0; v <= 2000; v++) {
    const agrees = random.next() < 0.8;
    model.variables.push({ role: 'evidence', value: (value = agrees ? value : 1 - value) });
    if (v === 0) continue;
    model.factors.push({
      fn: 'equal',
      weight: 0,
      atoms: [
        [v - 1, 1],
        [v, 1],
      ],
    });
    agreements += +agrees;
  }
  expect(sigmoid(2 * learnHere(model, '-l 100 --prior 0').weights[0])).toBeCloseTo(
    agreements / 2000,
    3,
  );
});

describe('--reg_param', () => {
  // For h heads in n tosses, the loss has the slope 2 (n p − h), where p = sigmoid(2 w).
  const fit = (heads: number, args: string) =>
    learnHere(coin(tosses(heads, 100 - heads)), `--prior 0 ${args}`).weights[0];

  test('is an L2 penalty for each use of a weight', () => {
    const w = fit(80, '--reg_param 0.5');
    expect(2 * (sigmoid(2 * w) - 0.8) + 0.5 * w).toBeCloseTo(0, 3);
  });

  test('under L1 shrinks weights of either sign, and leaves a weak one at exactly 0', () => {
    const l1 = '--regularization l1 --reg_param 0.2';
    expect(sigmoid(2 * fit(80, l1))).toBeCloseTo(0.7, 3);
    expect(sigmoid(2 * fit(20, l1))).toBeCloseTo(0.3, 3);
    expect(Math.abs(fit(55, l1))).toBe(0);
  });
});

describe('with no arguments', () => {
  /** The predictions for the variables after the first `labelled`. */
  const predict = (model: Model, labelled: number, args = '') =>
    inferHere(model, '', learnHere(model, args).weights).slice(labelled);
  const meanGap = (actual: number[], expected: (i: number) => number) =>
    actual.reduce((sum, p, i) => sum + Math.abs(p - expected(i)), 0) / actual.length;

  test('features that are pure noise leave predictions near the base rate', () => {
    const random = new Random(seed);
    const models = Array.from({ length: 5 }, () => emptyModel(301));
    for (const model of models) {
      for (let v = 0; v < 400; v++) {
        const noise = Array.from({ length: 30 }, () => [random.below(300)]);
        addExample(model, random, v < 300, 0.2, [[300], ...noise]);
      }
    }
    const gap = (args: string) =>
      meanGap(
        models.flatMap((model) => predict(model, 300, args)),
        () => 0.2,
      );
    expect(gap('')).toBeLessThan(0.05);
    expect(gap('--reg_param 0')).toBeLessThan(0.05);
    expect(gap('--prior 1')).toBeGreaterThan(0.15);
  });

  test('features that are seen a few times and always right give confident predictions', () => {
    const random = new Random(seed);
    const model = emptyModel(60);
    for (let v = 0; v < 360; v++) addExample(model, random, v < 300, v % 2, [[v % 60]]);
    expect(meanGap(predict(model, 300), (i) => i % 2)).toBeLessThan(0.06);
  });

  test('real features are fitted whatever their units and means', () => {
    const random = new Random(seed);
    const model = emptyModel(4);
    const chances: number[] = [];
    for (let v = 0; v < 3500; v++) {
      const [a, b, c] = [0, 0, 0].map(() => 4 * random.next() - 2);
      chances.push(sigmoid(a - 1.5 * b + c - 0.5));
      addExample(model, random, v < 3000, chances[v], [
        [0],
        [1, 1e-7 * a],
        [2, 40 + 5 * b],
        [3, 1e200 * (c + 3)],
      ]);
    }
    expect(meanGap(predict(model, 3000), (i) => chances[3000 + i])).toBeLessThan(0.025);
  });

  test('labels that are all true give a probability short of certainty', () => {
    const chance = sigmoid(2 * learnHere(coin(tosses(5, 0))).weights[0]);
    expect(chance).toBeGreaterThan(0.85);
    expect(chance).toBeLessThan(0.99);
  });

  test('a warm start ends where a cold one does, and a weight with no labels stays put', () => {
    const cold = coin(tosses(30, 10));
    const { weights } = learnHere({ ...cold, weights: [{ value: -4 }, { value: 0.3 }] });
    expect(weights[0]).toBeCloseTo(learnHere(cold).weights[0], 3);
    expect(weights[1]).toBe(0.3);
  });
});
