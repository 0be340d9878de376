import { UserError } from '#base/diagnostics';
import { Random } from '#base/random';
import { GraphBuilder, infer, learn, parseSamplerArgs } from './index.js';
import { build, type Model } from './testing/model.js';
import {
  addExample,
  labelledLattice,
  lattice,
  sigmoid,
  taggedSentences,
} from './testing/planted.js';

async function run(graph, args = '', control = {}) {
  const { learning, inference } = parseSamplerArgs(args);
  const { weights, loss } = await learn(graph, learning, control);
  const { offsets, probabilities } = await infer(graph, weights, inference, control);
  return { weights: [...weights], loss, offsets: [...offsets], probabilities: [...probabilities] };
}

const labelled: Model = {
  variables: [
    { role: 'evidence', value: 0 },
    { role: 'observation', categories: 3, value: 2 },
    { role: 'query' },
  ],
  weights: [{ value: 0.5, fixed: true }],
  factors: [0, 2].map((v) => ({ fn: 'is-true', weight: 0, atoms: [[v, 1]] })),
};

test('an empty graph has no weights and no marginals', async () => {
  expect(await run(new GraphBuilder().build())).toEqual({
    weights: [],
    loss: 0,
    offsets: [0],
    probabilities: [],
  });
});

test.each(['', '-l 0 -i 0', '-l 0 -i 0 --force_gibbs'])(
  'with nothing to learn and the arguments "%s", every variable gets a value',
  async (args) => {
    expect(await run(build(labelled), args)).toEqual({
      weights: [0.5],
      loss: expect.closeTo(-Math.log(sigmoid(-1)), 10),
      offsets: [0, 1, 4, 5],
      probabilities: [0, 0, 0, 1, expect.closeTo(sigmoid(1), 6)],
    });
  },
);

test('with no evidence the weights keep their initial values', async () => {
  expect(await run(build(lattice(2, [0.2, -1])))).toMatchObject({ weights: [0.2, -1], loss: 0 });
});

test('a seed gives the same bits on any number of threads, and another seed does not', async () => {
  // Large enough that both learning and inference share their work, sampled and exact.
  const random = new Random(1);
  const model = labelledLattice(150, [0.1, 0.2], 0.3, random);
  for (let w = 0; w < 500; w++) model.weights.push({ value: 0 });
  for (let v = 0; v < 12_000; v++) {
    addExample(
      model,
      random,
      true,
      0.4,
      Array.from({ length: 70 }, () => [2 + random.below(500)]),
    );
  }
  const graph = build(model);
  const args = '-l 4 --prior 10 -i 60 --sample_evidence';
  const alone = await run(graph, args, { threads: 1 });
  expect(await run(graph, args, { threads: 3 })).toEqual(alone);
  const other = await run(graph, `${args} --seed 1`);
  expect(other.weights[1]).not.toBe(alone.weights[1]);
});

test('table factors give the same bits on any number of threads, blocking or not', async () => {
  const graph = build(taggedSentences(6000, new Random(1)));
  const args = '-l 3 --prior 1';
  const alone = await run(graph, args, { threads: 1 });
  expect(await run(graph, args, { threads: 3, blocking: true })).toEqual(alone);
});

test('learning stops once it has settled, and its progress rises to the end', async () => {
  const shares: number[] = [];
  const graph = build(labelledLattice(30, [0.1, 0.2], 1, new Random(1)));
  await learn(graph, parseSamplerArgs('-l 4000000000').learning, {
    onProgress: (done, total) => shares.push(done / total),
  });
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares[0]).toBeLessThan(1);
  expect(shares.at(-1)).toBe(1);
});

test('an abort ends a run that would take hours', async () => {
  const graph = build(lattice(100, [0, 0.2]));
  const stop = new AbortController();
  const running = infer(graph, graph.weights.initial, parseSamplerArgs('-i 100000000').inference, {
    signal: stop.signal,
    onProgress: (done) => done > 10 && stop.abort('enough'),
  });
  await expect(running).rejects.toBe('enough');
});

test('numbers too large to compute with are an error, never NaN', async () => {
  const graph = build({
    ...labelled,
    weights: [{ value: 1e300, fixed: true }],
    factors: [0, 2].flatMap((v) =>
      [0, 1].map((x) => ({ fn: 'is-true', weight: 0, feature: 1e300, atoms: [[v, x]] })),
    ),
  });
  const { learning, inference } = parseSamplerArgs('');
  await expect(learn(graph, learning)).rejects.toThrow(UserError);
  await expect(infer(graph, graph.weights.initial, inference)).rejects.toThrow(/too large/);
});

test('weights for another graph are refused', async () => {
  const running = infer(build(labelled), new Float64Array(2), parseSamplerArgs('').inference);
  await expect(running).rejects.toThrow('The graph has 1 weights, not 2.');
});
