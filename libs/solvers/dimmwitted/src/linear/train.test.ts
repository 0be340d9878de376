import { describeWithFiles, sharedData } from '../../../../../test/support/prerequisites.js';
import { predict, readLibsvm, train } from '../index.js';
import { referenceFit, referenceObjective } from '../testing/reference-fit.js';
import {
  MODEL_REPLICATIONS,
  noisyTable,
  toSparse,
  toTable,
  tutorialData,
} from '../testing/tables.js';

const LOSSES = ['logistic', 'svm', 'least-squares'];
const METHODS = ['sgd', 'coordinate-descent'];
/** How far over the optimum, as a share of it, each method may end. */
const SLACK = { sgd: 1e-3, 'coordinate-descent': 1e-5 };

// Sizes that divide by neither the two lanes of a vector nor the four rows of a step.
const DENSE = noisyTable({ rows: 203, features: 4 });
const SPARSE = noisyTable({ rows: 301, features: 13, density: 0.2 });

async function expectOptimum(table, options, best, data = table) {
  const model = await train(data, options);
  expect(model.objective).toBeCloseTo(referenceObjective(table, model, options.l2), 10);
  expect(Math.abs(model.objective / best.objective - 1)).toBeLessThan(SLACK[options.method]);
  if (options.method !== 'sgd') expect(model.converged).toBe(true);
  return model;
}

describe.each(LOSSES)('%s', (loss) => {
  const [dense, sparse] = [referenceFit(DENSE, loss), referenceFit(SPARSE, loss)];

  describe.each(METHODS)('by %s', (method) => {
    test.each([
      { modelReplication: 'single-thread' },
      { modelReplication: 'per-core', threads: 2 },
      { modelReplication: 'per-node', threads: 3, dataReplication: 'full' },
      { modelReplication: 'per-machine', threads: 2 },
    ])("reaches Newton's optimum on dense and sparse rows, with %j", async (replication) => {
      const options = { loss, method, ...replication, ...(method === 'sgd' && { epochs: 1000 }) };
      await expectOptimum(DENSE, options, dense);
      await expectOptimum(SPARSE, options, sparse, toSparse(SPARSE));
    });
  });
});

const TUTORIAL = tutorialData();
test.each(MODEL_REPLICATIONS)(
  "one epoch takes the tutorial's loss from 0.6931 to 0.50, %s",
  async (modelReplication) => {
    const options = { loss: 'logistic', epochs: 1, modelReplication, threads: 4 };
    expect((await train(TUTORIAL, options)).objective).toBeCloseTo(0.5, 2);
  },
);

const CANCER = sharedData('libsvm/breast-cancer_scale.txt');
describeWithFiles(CANCER)('on the Wisconsin breast cancer data', () => {
  test.each(LOSSES)('SGD and coordinate descent reach the same %s optimum', async (loss) => {
    const data = await readLibsvm(CANCER);
    const table = toTable(data);
    const best = referenceFit(table, loss);
    for (const method of METHODS) {
      const { weights, objective } = await expectOptimum(table, { loss, method }, best, data);
      expect(objective).toBeCloseTo(best.objective, 5);
      weights.forEach((weight, at) => expect(weight).toBeCloseTo(best.weights[at], 1));
    }
  });
});

describe.each(METHODS)('%s', (method) => {
  test('learns from columns of very different sizes, and from one that is empty', async () => {
    const table = DENSE.map(([a, b, c, d, label]) => [a * 1e6, b * 1e-4, c * 30, d, 0, label]);
    await expectOptimum(table, { loss: 'logistic', method }, referenceFit(table, 'logistic'));
  });

  test.each([0, 5])('takes an l2 of %d', async (l2) => {
    for (const table of [DENSE, SPARSE]) {
      await expectOptimum(
        table,
        { loss: 'logistic', method, l2 },
        referenceFit(table, 'logistic', l2),
      );
    }
  });

  test('fits an exact line, with no intercept if asked', async () => {
    const options = { loss: 'least-squares', method, l2: 0, intercept: false };
    const model = await train(
      [
        [1, 0, 2],
        [0, 1, -3],
        [1, 1, -1],
      ],
      options,
    );
    expect(model.weights).toEqual([expect.closeTo(2, 5), expect.closeTo(-3, 5)]);
    expect(model.intercept).toBe(0);
  });

  test('stays finite where the classes can be parted and nothing holds the weights', async () => {
    const model = await train(
      [
        [-900, 0],
        [700, 1],
      ],
      { loss: 'logistic', method, l2: 0 },
    );
    expect(model.objective).toBeLessThan(1e-3);
  });

  test('repeats to the bit for a seed, on several threads', async () => {
    const run = (seed) => train(SPARSE, { loss: 'logistic', method, threads: 2, epochs: 5, seed });
    const first = await run(1);
    expect(await run(1)).toEqual(first);
    expect((await run(2)).weights).not.toEqual(first.weights);
  });
});

test('coordinate descent says when its epochs ran out', async () => {
  const model = await train(DENSE, { loss: 'svm', method: 'coordinate-descent', epochs: 2 });
  expect(model).toMatchObject({ epochs: 2, converged: false });
});

test('a signal ends training, which reports its progress', async () => {
  const control = new AbortController();
  const onProgress = (epoch, epochs) => control.abort(new Error(`${epoch} of ${epochs}`));
  await expect(
    train(DENSE, { loss: 'svm', epochs: 2e9, signal: control.signal, onProgress }),
  ).rejects.toThrow('1 of 2000000000');
});

test.each(
  [
    [DENSE, undefined, 'the option `loss` cannot be undefined'],
    [DENSE, { loss: 'svm', lambda: 1 }, 'there is no option `lambda`'],
    [DENSE, { loss: 'svm', l2: NaN }, 'the option `l2` cannot be NaN'],
    [DENSE, { loss: 'svm', tolerance: 0.1 }, 'SGD has no `tolerance`'],
    [DENSE, { loss: 'svm', method: METHODS[1], stepSize: 1 }, 'descent has no `stepSize`'],
    [DENSE, { loss: 'svm', method: METHODS[1], l2: 0 }, 'needs an `l2` over 0'],
    [DENSE, { loss: 'least-squares', stepSize: 1e3 }, 'training overflowed'],
    [
      [
        [1e200, 0],
        [1, 1],
      ],
      { loss: 'logistic', method: METHODS[1] },
      'row 0 has 1e+200 in column 0',
    ],
    [
      [
        [1, 1],
        [NaN, 0],
      ],
      { loss: 'svm' },
      'row 1 has NaN in column 0',
    ],
    [
      [
        [1, 1],
        [2, 1],
      ],
      { loss: 'svm' },
      'every row has the label 1',
    ],
    [
      [
        [1, 1],
        [2, 2],
        [3, 3],
      ],
      { loss: 'logistic' },
      'row 2 has a third label, 3',
    ],
    [{ ...toSparse([[1]]), columns: 2e9 }, { loss: 'least-squares' }, 'train has 4 GiB'],
  ].map(([data, options, message]) => [message, data, options]),
)('bad input is refused: %s', async (message, data, options) => {
  await expect(train(data, options)).rejects.toThrow(message);
});

describe('predict', () => {
  const model = { loss: 'svm', weights: [2, -1], intercept: 0.5 };

  test("gives a trained model's higher label the higher probability, after a trip through JSON", async () => {
    const table = [
      [-2, 9],
      [-1, 9],
      [1, 4],
      [2, 4],
    ];
    const trained = JSON.parse(JSON.stringify(await train(table, { loss: 'logistic' })));
    expect(trained.classes).toEqual([4, 9]);
    const probabilities = predict(trained, table);
    expect(probabilities[0]).toBeCloseTo(
      1 / (1 + Math.exp(2 * trained.weights[0] - trained.intercept)),
      12,
    );
    expect([...probabilities].map(Math.round)).toEqual([1, 1, 0, 0]);
  });

  test('takes dense rows with or without a label, and no others', () => {
    expect([...predict(model, [[3, 1]]), ...predict(model, [[3, 1, 99]])]).toEqual([5.5, 5.5]);
    expect(() => predict(model, [[3]])).toThrow('the data has 1 column, and the model 2 features');
  });

  test('never takes the label of narrower or wider sparse rows for a feature', () => {
    expect([...predict(model, toSparse([[3, 99]]))]).toEqual([6.5]);
    expect([...predict(model, toSparse([[3, 1, 7, 99]]))]).toEqual([5.5]);
  });

  test('refuses what is not a model', () => {
    expect(() => predict(Promise.resolve(model), [[3, 1]])).toThrow('not a linear model');
  });
});
