import { describeError } from '#base/diagnostics';
import { parseSamplerArgs } from './index.js';

test('the settings survive JSON, and the defaults give no warning', () => {
  const parsed = parseSamplerArgs('');
  expect(JSON.parse(JSON.stringify(parsed))).toStrictEqual({ ...parsed, warnings: [] });
});

test('each flag reaches its setting', () => {
  const common = { seed: 7, forceGibbs: true, threads: 2 };
  expect(
    parseSamplerArgs(`-l 10 -i 20 --burn_in 5 -b 1e-3 --regularization l1 --prior 2.5 -t 2 -q
      --sample_evidence --noise_aware --learn_non_evidence --seed 7 --force_gibbs`),
  ).toEqual({
    learning: {
      ...common,
      epochs: 10,
      regularization: 'l1',
      prior: 2.5,
      fallbackPrior: 4,
      penaltyPerUse: 0.001,
      noiseAware: true,
    },
    inference: { ...common, sweeps: 20, burnIn: 5, sampleEvidence: true },
    warnings: [],
  });
});

test.each([
  '--n_learning_epoch 5',
  '--n_learning_epoch=5',
  '-l5',
  '-l "5"',
  '-l \\\n 5',
  '-l 9 -l 5',
])('%j means -l 5', (args) => expect(parseSamplerArgs(args)).toEqual(parseSamplerArgs('-l 5')));

test("one half's flags leave the other half as it was", () => {
  const { learning, inference } = parseSamplerArgs('');
  expect(parseSamplerArgs('-i 5 --sample_evidence').learning).toEqual(learning);
  expect(parseSamplerArgs('-l 5 -b 0 --noise_aware').inference).toEqual(inference);
});

test('a flag that has no effect gets one warning', () => {
  expect(parseSamplerArgs('--alpha 0.01 -c 0 --alpha 0.1')).toEqual({
    ...parseSamplerArgs(''),
    warnings: [
      expect.stringContaining('--alpha has no effect'),
      expect.stringContaining('-c has no effect'),
    ],
  });
});

test.each([
  ['-l', /-l has no value/],
  ['-l -i 5', /-l cannot be "-i"/],
  ['-i 1.5', /whole number/],
  ['-i -1', /whole number/],
  ['--alpha fast', /--alpha cannot be "fast"/],
  ['--reg_param 1e999', /a number, 0 or more/],
  ['--regularization l3', /l1 or l2/],
  ['--sample_evidence=no', /takes no value/],
  ['--sample-evidence', /did you mean `--sample_evidence`/],
  ['100', /no flag "100"/],
])('%j is refused with the reason', (args, reason) => {
  let message = 'accepted';
  try {
    parseSamplerArgs(args);
  } catch (error) {
    message = describeError(error);
  }
  expect(message).toMatch(reason);
});
