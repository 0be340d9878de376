import fc from 'fast-check';
import { SAMPLERS } from '../settings.js';
import { randomModel } from '../testing/random-model.js';
import { expectNear, run } from '../testing/run-model.js';

const SAMPLES = { lw: 6000, rejection: 8000, particle: 6000, mh: 4000 };

// Every sampler gets the same models, which are enumerated once.
const models = new Map();
function modelOf(seed, isOpen) {
  const key = `${seed} ${isOpen}`;
  return (models.has(key) ? models : models.set(key, randomModel(seed, isOpen))).get(key);
}

describe.each(SAMPLERS)('the sampler %s', (sampler) => {
  test.each([
    ['a known set of variables', false, 8],
    ['an unknown number of objects', true, 12],
  ])('agrees with enumeration on random models with %s', (_, isOpen, numRuns) => {
    const property = fc.property(fc.noBias(fc.nat(1e6)), (seed) => {
      const { text, evidence, distributions } = modelOf(seed, isOpen);
      fc.pre(evidence > 0.1);
      const { answers, effectiveSampleSize } = run(text, {
        sampler,
        samples: SAMPLES[sampler],
        seed,
      });
      expect(effectiveSampleSize).toBeGreaterThan(400);
      for (const [i, exact] of distributions.entries()) {
        expect(Object.keys(exact)).toEqual(
          expect.arrayContaining(Object.keys(answers[i].distribution)),
        );
        for (const [value, p] of Object.entries(exact)) {
          const deviation = Math.sqrt(Math.abs(p * (1 - p)) / effectiveSampleSize);
          expectNear(answers[i].distribution, { [value]: p }, 4 * deviation + 0.003);
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
  });
});
