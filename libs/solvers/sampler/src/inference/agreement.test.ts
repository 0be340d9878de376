import { build, marginalsOf, type Model } from '../testing/model.js';
import { lattice } from '../testing/planted.js';
import { ChainPool, describeAgreement } from './agreement.js';

const agreementOf = (model: Model, args: string) => marginalsOf(build(model), args).agreement;

test('R-hat compares the variance between chains with that within them', () => {
  const probabilities = new Float64Array(1);
  const chains = new ChainPool(probabilities);
  chains.add(0, 1, Float32Array.of(0.25, 0.25, 0.75, 0.75), 0);
  expect(probabilities[0]).toBe(0.5);
  expect(chains.agreement).toEqual({
    sampled: 1,
    doubtful: 1,
    rHat: expect.closeTo(Math.sqrt(1 + 0.25 / 3 / 0.1875), 10),
  });
});

test('a graph that is solved exactly has no chains', () => {
  expect(describeAgreement(agreementOf(lattice(3, [0, 9]), ''))).toEqual({ summary: 'all exact' });
});

describe.each([
  ['Boolean', undefined],
  ['categorical', 2],
])('on a lattice of %s variables', (_, categories) => {
  const run = (coupling: number) => {
    const model = lattice(30, [0, coupling]);
    model.variables = model.variables.map((variable) => ({ ...variable, categories }));
    return agreementOf(model, '-i 600');
  };

  test('weak ties give chains that agree', () => {
    const agreement = run(0.2);
    expect(agreement).toMatchObject({ sampled: 900, doubtful: 0 });
    expect(agreement.rHat).toBeLessThan(1.05);
    expect(describeAgreement(agreement).warning).toBeUndefined();
  });

  test('strong ties give chains that stick, and a warning', () => {
    expect(describeAgreement(run(2)).warning).toMatch(/chains disagree on \d+ variables/);
  });
});

test('a few stuck variables among many get a warning too', () => {
  const model = lattice(40, [0, 0.1]);
  model.weights.push({ value: 30 });
  for (const factor of model.factors.filter(({ fn }) => fn === 'equal').slice(0, 8))
    factor.weight = 2;
  for (const factor of model.factors.filter(({ fn }) => fn === 'equal').slice(-2))
    factor.weight = 2;
  const agreement = agreementOf(model, '');
  expect(agreement.doubtful).toBeLessThan(13);
  expect(describeAgreement(agreement).warning).toBeDefined();
});
