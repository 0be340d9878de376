import type { Figure } from '#review/results';

/** An estimated count of facts, or sum over them. */
export interface Total {
  /** The sum of each sampled fact's weight times its value. */
  readonly estimate: number;
  readonly variance: number;
  /** How much more the estimate would be if the sample had met one more such fact. */
  readonly step: number;
  /** What the labels allow at all, whatever the unlabelled facts are. */
  readonly least: number;
  readonly most: number;
}

const Z = 1.96;

export const plus = (a: Total, b: Total): Total => ({
  estimate: a.estimate + b.estimate,
  variance: a.variance + b.variance,
  step: Math.max(a.step, b.step),
  least: a.least + b.least,
  most: a.most + b.most,
});

export const times = (factor: number, total: Total): Total => ({
  estimate: factor * total.estimate,
  variance: factor ** 2 * total.variance,
  step: factor * total.step,
  least: factor * total.least,
  most: factor * total.most,
});

/** A quantile of the gamma distribution with this mean and variance, by Wilson and Hilferty's cube. */
function gammaQuantile(mean: number, variance: number, z: number): number {
  if (mean === 0) return 0;
  const ninth = variance / mean ** 2 / 9;
  return mean * Math.max(0, 1 - ninth + z * Math.sqrt(ninth)) ** 3;
}

/**
 * The least that `a / (a + b)` plausibly is.
 *
 * Each total gets Fay and Feuer's gamma bound for a weighted sum of rare events. The upper one adds
 * a fact that the sample missed, so a stratum in which none was seen still counts as doubtful. The
 * two bounds are joined as in Donner and Zou's interval for a ratio: the least ratio r solves
 * `a - r b = sqrt(fall² + r² rise²)`, a quadratic.
 */
function lowShare(a: Total, b: Total): number {
  const fall = a.estimate - gammaQuantile(a.estimate, a.variance, -Z);
  const rise = gammaQuantile(b.estimate + b.step, b.variance + b.step ** 2, Z) - b.estimate;
  const [product, rest] = [a.estimate * b.estimate, a.estimate ** 2 - fall ** 2];
  if (rest <= 0) return 0;
  const root = Math.sqrt((b.estimate * fall) ** 2 + rest * rise ** 2);
  return rest / (rest + product + root);
}

/** `a / (a + b)` with its 95% interval, or null if the sample met neither. */
export function shareOf(a: Total, b: Total): Figure {
  if (a.estimate + b.estimate === 0) return null;
  const [least, most] = [
    a.least && a.least / (a.least + b.most),
    a.most && a.most / (a.most + b.least),
  ];
  const possible = (share: number): number => Math.min(most, Math.max(least, share));
  const estimate = possible(a.estimate / (a.estimate + b.estimate));
  if (a.variance + a.step + b.variance + b.step === 0)
    return { estimate, low: estimate, high: estimate };
  return {
    estimate,
    low: Math.min(estimate, possible(lowShare(a, b))),
    high: Math.max(estimate, possible(1 - lowShare(b, a))),
  };
}
