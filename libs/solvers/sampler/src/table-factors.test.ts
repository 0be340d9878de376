import fc from 'fast-check';
import { Random } from '#base/random';
import { tabulate } from './tabulate.js';
import {
  build,
  inferHere,
  largestGap,
  learnHere,
  marginalsOf,
  smallTableModels,
  spelledOut,
  trueLoss,
  trueMarginals,
  weightsOf,
  type Model,
} from './testing/model.js';
import { taggedSentences } from './testing/planted.js';

const seed = 5;
const labelsOf = (model: Model) => model.variables.filter(({ role }) => role === 'evidence').length;

describe('on random small graphs of table factors', () => {
  test.each([3, 90, 50_000])(
    'exact marginals are those of enumeration, for weights up to %d',
    (largest) => {
      const property = fc.property(smallTableModels(largest), (model) => {
        expect(largestGap(inferHere(model), trueMarginals(model))).toBeLessThan(1e-8);
      });
      fc.assert(property, { seed, numRuns: 150 });
    },
  );

  test('Gibbs marginals are close to those of enumeration', () => {
    const property = fc.property(smallTableModels(0.7), (model) => {
      const gap = largestGap(inferHere(model, '--force_gibbs -i 6000'), trueMarginals(model));
      expect(gap).toBeLessThan(0.025);
    });
    fc.assert(property, { seed, numRuns: 40 });
  });

  test.each([2, 90])('the loss is that of enumeration, for weights up to %d', (largest) => {
    const property = fc.property(smallTableModels(largest).filter(labelsOf), (model) => {
      const expected = trueLoss(model, weightsOf(model)) / labelsOf(model);
      expect(learnHere(model, '-l 0').loss).toBeCloseTo(expected, 4);
    });
    fc.assert(property, { seed, numRuns: 100 });
  });

  test.each(['--prior 2', '--prior 1 --reg_param 0.3', '--prior 1 --noise_aware'])(
    '%s learns the weights that it learns from a factor for each entry',
    (args) => {
      const property = fc.property(smallTableModels(1).filter(labelsOf), (model) => {
        model.variables[0] = {
          ...model.variables[0],
          truthiness: Array(model.variables[0].categories).fill(1).with(0, 0.5),
        };
        const expected = learnHere(spelledOut(model), args).weights;
        expect(largestGap(learnHere(model, args).weights, expected)).toBeLessThan(0.002);
      });
      fc.assert(property, { seed, numRuns: 25 });
    },
  );

  test('finding tables among factors, in any order, changes no marginal', () => {
    let found = 0;
    const property = fc.property(smallTableModels(3), (model) => {
      const spelled = spelledOut(model);
      new Random(seed).shuffle(spelled.factors);
      const graph = tabulate(build(spelled));
      found += graph.tableFactors.count;
      expect(largestGap(marginalsOf(graph).probabilities, trueMarginals(model))).toBeLessThan(
        1e-10,
      );
    });
    fc.assert(property, { seed, numRuns: 150 });
    expect(found).toBeGreaterThan(300);
  });
});

describe('on partly labelled sentences', () => {
  const model = taggedSentences(200, new Random(seed));

  test('the tables are found again from a factor for each entry', () => {
    const { factors, tables, tableFactors } = tabulate(build(spelledOut(model)));
    expect([factors.count, tables.start.length - 1, tableFactors.count]).toEqual([0, 41, 3800]);
  });

  test.each([
    ['exactly', '', 0.002],
    ['by sampling', '--force_gibbs', 0.05],
  ])('tables learned %s predict as exact learning does without them', (_, args, slack) => {
    const spelled = spelledOut(model);
    const expected = inferHere(spelled, '', learnHere(spelled, '--prior 4').weights);
    const { weights } = learnHere(model, `--prior 4 ${args}`);
    expect(largestGap(inferHere(model, '', weights), expected)).toBeLessThan(slack);
  });
});

test('a variable with a thousand neighbours is solved exactly', () => {
  const leaves = Array.from({ length: 1000 }, (_, i) => i + 1);
  const model: Model = {
    variables: [0, ...leaves].map(() => ({ role: 'query', categories: 2 })),
    weights: [{ value: 4 }, { value: 4.001 }],
    factors: [],
    // Half of the leaves favour each of the hub's values, so the product for both underflows.
    tables: [
      [0, 0, -1, -1],
      [-1, -1, 1, 1],
    ],
    tableFactors: leaves.map((leaf) => ({ table: leaf % 2, variables: [0, leaf] })),
  };
  expect(inferHere(model)[1]).toBeCloseTo(1 / (1 + Math.exp(-0.5)), 8);
});
