import { bestStrength, STRENGTHS } from './choose-prior.js';

/** Held-out losses that are least at a strength, and steep enough to outweigh the usual one. */
const lossesAround = (best) => STRENGTHS.map((strength) => 100 * Math.log(strength / best) ** 2);

test.each([0.3, 0.49, 0.51, 3, 500, 520, 900])('a best strength of %d is found', (best) => {
  expect(bestStrength(lossesAround(best)) / best).toBeCloseTo(1, 2);
});

test('the strength stays among those that were tried', () => {
  expect(bestStrength(lossesAround(0.01))).toBe(0.25);
  expect(bestStrength(lossesAround(5000))).toBe(1024);
  expect(bestStrength([10, 30])).toBe(1024);
  expect(bestStrength([50, 49, 40])).toBe(64);
});
