import fc from 'fast-check';
import { Random } from '#base/random';
import {
  FUNCTION_NAMES,
  inferHere,
  largestGap,
  smallModels,
  trueMarginals,
  type Model,
} from '../testing/model.js';
import { emptyModel, lattice, sigmoid } from '../testing/planted.js';

const seed = 20_240;
const GIBBS = '--force_gibbs -i 8000';

describe.each([
  ...FUNCTION_NAMES.map((name) => [name, [name]] as const),
  ['mixed', FUNCTION_NAMES] as const,
])('on random small graphs of %s factors', (_, names) => {
  test('exact marginals are those of enumeration', () => {
    const property = fc.property(smallModels([...names], 3), (model) => {
      expect(largestGap(inferHere(model, '-i 0'), trueMarginals(model))).toBeLessThan(1e-10);
    });
    fc.assert(property, { seed, numRuns: 100 });
  });

  test('Gibbs marginals are close to those of enumeration', () => {
    const property = fc.property(smallModels([...names], 0.7), (model) => {
      expect(largestGap(inferHere(model, GIBBS), trueMarginals(model))).toBeLessThan(0.025);
    });
    fc.assert(property, { seed, numRuns: 25 });
  });
});

test('--sample_evidence frees all evidence, and no observation', () => {
  const property = fc.property(smallModels(FUNCTION_NAMES, 2), (model) => {
    const expected = trueMarginals(model, ['observation']);
    expect(largestGap(inferHere(model, '--sample_evidence'), expected)).toBeLessThan(1e-10);
  });
  fc.assert(property, { seed, numRuns: 100 });
});

test('weights in the tens of thousands overflow nothing', () => {
  const property = fc.property(smallModels(FUNCTION_NAMES, 50_000), (model) => {
    expect(largestGap(inferHere(model), trueMarginals(model))).toBeLessThan(1e-8);
    expect(inferHere(model, '--force_gibbs -i 20').filter((p) => !(p >= 0 && p <= 1))).toEqual([]);
  });
  fc.assert(property, { seed, numRuns: 100 });
});

test('tangled graphs of a dozen variables are solved exactly', () => {
  const random = new Random(seed);
  for (let edges = 8; edges <= 48; edges += 8) {
    const model = emptyModel(0);
    model.weights = [{ value: 0.8 }, { value: -1.3 }];
    for (let v = 0; v < 11; v++)
      model.variables.push({ role: 'query', categories: v % 5 ? undefined : 3 });
    for (let i = 0; i < edges; i++) {
      const atoms = Array.from({ length: i % 7 ? 2 : 3 }, (): [number, number] => [
        random.below(11),
        random.below(2),
      ]);
      model.factors.push({ fn: 'imply', weight: i % 2, atoms });
    }
    expect(largestGap(inferHere(model, '-i 0'), trueMarginals(model))).toBeLessThan(1e-10);
  }
});

test('a tree of 20,000 variables is solved exactly', () => {
  // With the root given, each edge keeps a share tanh(weight) of what is known about it.
  const random = new Random(seed);
  const model: Model = {
    variables: [{ role: 'evidence', value: 1 }],
    weights: [{ value: 1.5 }],
    factors: [],
  };
  const depths = [0];
  for (let v = 1; v < 20_000; v++) {
    const parent = v < 5000 ? v - 1 : random.below(v % 2 ? 3 : v);
    depths.push(depths[parent] + 1);
    model.variables.push({ role: 'query' });
    model.factors.push({
      fn: 'equal',
      weight: 0,
      atoms: [
        [parent, 1],
        [v, 1],
      ],
    });
  }
  const expected = depths.map((depth) => (1 + Math.tanh(1.5) ** depth) / 2);
  expect(largestGap(inferHere(model, '-i 0'), expected)).toBeLessThan(1e-10);
});

test('a factor too wide for a table is sampled, beside a variable that is solved', () => {
  const model: Model = {
    variables: Array.from({ length: 26 }, () => ({ role: 'query' })),
    weights: [{ value: -1.5 }, { value: 1 }],
    factors: [{ fn: 'or', weight: 1, atoms: Array.from({ length: 25 }, (_, v) => [v, 1]) }],
  };
  for (let v = 0; v < 26; v++) model.factors.push({ fn: 'is-true', weight: 0, atoms: [[v, 1]] });
  const alone = sigmoid(-3);
  const none = (1 - alone) ** 25;
  const marginals = inferHere(model, '-i 5000');
  expect(marginals.pop()).toBeCloseTo(alone, 12);
  expect(
    largestGap(marginals, Array(25).fill(alone / (1 - none + none * Math.exp(-2)))),
  ).toBeLessThan(0.004);
});

test('Gibbs sampling of a lattice agrees with its exact solution', () => {
  const model = lattice(8, [0.1, 0.25]);
  const gap = largestGap(inferHere(model, GIBBS), inferHere(model, '-i 0'));
  expect(gap).toBeLessThan(0.02);
  expect(gap).toBeGreaterThan(0);
});

test('a few factors between two variables of many categories are solved and sampled alike', () => {
  const model: Model = {
    variables: [
      { role: 'query', categories: 60 },
      { role: 'query', categories: 50 },
    ],
    weights: [{ value: 4 }],
    factors: [3, 17, 40].map((x) => ({
      fn: 'and-categorical',
      weight: 0,
      atoms: [
        [0, x],
        [1, x + 1],
      ],
    })),
  };
  expect(largestGap(inferHere(model), trueMarginals(model))).toBeLessThan(1e-10);
  expect(largestGap(inferHere(model, GIBBS), trueMarginals(model))).toBeLessThan(0.005);
});
