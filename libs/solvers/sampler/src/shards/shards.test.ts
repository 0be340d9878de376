import fc from 'fast-check';
import { Random } from '#base/random';
import {
  build,
  FUNCTION_NAMES,
  inferHere,
  largestGap,
  learnHere,
  smallModels,
  smallTableModels,
  trueMarginals,
  type Model,
} from '../testing/model.js';
import {
  addExample,
  emptyModel,
  labelledLattice,
  lattice,
  sigmoid,
  taggedSentences,
} from '../testing/planted.js';
import { inferInShards, learnInShards } from '../testing/shards.js';

describe('inference', () => {
  test.each([
    ['every function', smallModels(FUNCTION_NAMES, 0.5)],
    ['tables', smallTableModels(0.5)],
  ])('on small graphs of %s that are cut, agrees with enumeration', async (_, models) => {
    let cut = 0;
    for (const [at, model] of fc.sample(models, { seed: 1, numRuns: 200 }).entries()) {
      const shards = 2 + (at % 3);
      if (cut === 4 || (await inferInShards(build(model), shards, '-i 4')).cut.boundary === 0)
        continue;
      cut++;
      const { probabilities } = await inferInShards(build(model), shards, '-i 600 --burn_in 10');
      expect(largestGap(probabilities, trueMarginals(model))).toBeLessThan(0.04);
    }
    expect(cut).toBe(4);
  });

  // If neighbours both moved on stale values of each other, they would seem independent.
  test('keeps the correlation across a cut', async () => {
    const model: Model = {
      variables: [0, 1, 2].map(() => ({ role: 'query', categories: 2 })),
      weights: [{ value: -1.5, fixed: true }],
      factors: [0, 1, 2].map((v) => ({
        fn: 'equal',
        weight: 0,
        atoms: [
          [v, 1],
          [(v + 1) % 3, 1],
        ],
      })),
    };
    model.factors.push({ fn: 'is-true', weight: 0, feature: 0.4, atoms: [[0, 1]] });
    const { probabilities, cut } = await inferInShards(build(model), 3, '-i 2000 --burn_in 10');
    expect(cut).toMatchObject({ boundary: 3, colours: 3 });
    expect(largestGap(probabilities, trueMarginals(model))).toBeLessThan(0.04);
  });

  test('is exact where no component is cut', async () => {
    const model = taggedSentences(20, new Random(1));
    model.weights = model.weights.map((_, w) => ({ value: Math.sin(w) }));
    const { probabilities, rounds } = await inferInShards(build(model), 3, '--sample_evidence');
    expect(rounds).toBe(1);
    expect(largestGap(probabilities, inferHere(model, '--sample_evidence'))).toBeLessThan(1e-9);
  });

  test('on a lattice is as near a long run as one shard is, whatever the order of the steps', async () => {
    const model = lattice(60, [0.02, 0.3]);
    const long = inferHere(model, '-i 20000 --seed 9');
    const error = (found: number[]) => Math.hypot(...found.map((p, v) => p - long[v]));
    const { probabilities } = await inferInShards(build(model), 4, '-i 400');
    expect(error(probabilities)).toBeLessThan(1.1 * error(inferHere(model, '-i 400')));
    const again = await inferInShards(build(model), 4, '-i 400', { backwards: true, threads: 2 });
    expect(again.probabilities).toEqual(probabilities);
  });
});

describe('learning', () => {
  /** Sorted by feature, with feature values whose units differ, and most features rare. */
  function examples(count: number): Model {
    const [model, random] = [emptyModel(101), new Random(2)];
    for (let i = 0; i < count; i++) {
      const [rare, size] = [1 + Math.floor(100 * (i / count) ** 2), 2000 * random.next() - 1000];
      addExample(model, random, true, sigmoid(2 * (0.001 * size + Math.sin(rare))), [
        [0, size],
        [rare, 1],
      ]);
    }
    return model;
  }

  test.each(['--prior 2', '--prior 2 --regularization l1', '--prior 1 --reg_param 0.05'])(
    'finds the weights that one shard does, under %s',
    async (args) => {
      const model = examples(2000);
      const [whole, sharded] = [learnHere(model, args), await learnInShards(build(model), 4, args)];
      expect(largestGap(sharded.weights, whole.weights)).toBeLessThan(0.05);
      expect(1000 * sharded.weights[0]).toBeCloseTo(1000 * whole.weights[0], 1);
      expect(sharded.loss).toBeCloseTo(whole.loss, 2);
    },
  );

  test("cross-validates a tagger's prior over all the shards", async () => {
    const model = taggedSentences(300, new Random(3));
    const [whole, sharded] = [learnHere(model), await learnInShards(build(model), 4)];
    expect(Math.abs(Math.log2(sharded.fit.prior / whole.fit.prior))).toBeLessThan(1);
    const alike = learnHere(model, `--prior ${sharded.fit.prior}`);
    expect(largestGap(sharded.weights, alike.weights)).toBeLessThan(0.15);
  });

  test('shards with many labels choose the prior alone, in one round', async () => {
    const model = examples(6000);
    const [whole, sharded] = [learnHere(model), await learnInShards(build(model), 2)];
    expect(Math.abs(Math.log2(sharded.fit.prior / whole.fit.prior))).toBeLessThan(1.5);
    expect(sharded.rounds).toBeLessThan(20);
  });

  test('recovers the weights of a lattice that is cut, whatever the order of the steps', async () => {
    const graph = build(labelledLattice(70, [-0.1, 0.25], 0.7, new Random(4)));
    const { weights, cut } = await learnInShards(graph, 4, '--prior 1');
    expect(cut.boundary).toBeGreaterThan(100);
    expect(largestGap(weights, [-0.1, 0.25])).toBeLessThan(0.03);
    const again = await learnInShards(graph, 4, '--prior 1', { backwards: true });
    expect(again.weights).toEqual(weights);
  });

  test('a warm start keeps the prior, and settles sooner', async () => {
    const model = examples(2000);
    const cold = await learnInShards(build(model), 4);
    model.weights = [...cold.weights].map((value) => ({ value }));
    for (let v = 0; v < 2000; v += 100) model.variables[v].role = 'query';
    const warm = await learnInShards(build(model), 4, '', { last: cold.fit });
    expect(warm.fit).toEqual(cold.fit);
    expect(warm.rounds).toBeLessThan(cold.rounds / 3);
    const fresh = learnHere(model, `--prior ${cold.fit.prior}`);
    expect(largestGap(warm.weights, fresh.weights)).toBeLessThan(0.05);
  });

  test('with no labels, leaves the weights as they are', async () => {
    const { weights, fit } = await learnInShards(build(lattice(6, [0.1, 0.2])), 2);
    expect([[...weights], fit]).toEqual([[0.1, 0.2], undefined]);
  });
});
