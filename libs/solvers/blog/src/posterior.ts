import { counted, SourceError } from '#base/diagnostics';
import type { Model, Observation } from './model.js';
import { effectiveSize } from './samplers/effective-size.js';
import type { Asked, ChainResult } from './samplers/program.js';
import { Tally, type Moments } from './samplers/tally.js';
import type { Sampler, Settings } from './settings.js';
import type { Literal } from './syntax/syntax-tree.js';

/** A real, an array, or a matrix's rows. */
export type Numbers = number | number[] | number[][];

export interface Marginal extends Asked {
  /** Numbers come first, in ascending order; then other values, the likeliest first. */
  readonly outcomes: readonly (readonly [value: Literal, probability: number])[];
  readonly binWidth?: number;
  readonly mean?: Numbers;
  readonly variance?: Numbers;
}

export interface Posterior {
  readonly marginals: readonly Marginal[];
  readonly effectiveSampleSize: number;
  readonly warnings: readonly string[];
}

const MOST_SHOWN = 100;
const MOST_BINS = 40;
const FEW_SAMPLES = 100;

const REMEDIES: Readonly<Record<Sampler, string>> = {
  lw: 'take more samples, or use the sampler `mh`',
  rejection: 'take more samples, or use the sampler `lw`, which an observed real needs',
  mh: 'take more samples',
  particle: 'take more samples',
};

function shaped(elements: number[], { shape }: Moments): Numbers {
  if (shape.length < 2) return shape.length === 0 ? elements[0] : elements;
  const [rows, columns] = shape;
  return Array.from({ length: rows }, (_, i) => elements.slice(i * columns, (i + 1) * columns));
}

function marginalOf(asked: Asked, tally: Tally): Marginal {
  if (tally.isNumeric && tally.weights.length > MOST_SHOWN) tally.shrink(MOST_BINS);
  const { weights, binWidth, moments } = tally;
  const total = weights.reduce((a, b) => a + b, 0);
  const rank = ([value, p]: readonly [Literal, number]): number =>
    typeof value === 'number' ? value : -p;
  const outcomes = (tally.outcomes ?? [])
    .map((value, i) => [value, weights[i] / total] as const)
    .filter(([, probability]) => probability > 0)
    .sort((a, b) => +(typeof b[0] === 'number') - +(typeof a[0] === 'number') || rank(a) - rank(b));
  const variances = moments?.squaredDeviations.map((spread) => spread / moments.weight);
  return {
    ...asked,
    outcomes,
    ...(binWidth > 0 && { binWidth }),
    ...(moments && { mean: shaped(moments.means, moments), variance: shaped(variances!, moments) }),
  };
}

function impossible({ text, claim }: Observation, settings: Settings): SourceError {
  const tried =
    settings.sampler === 'mh'
      ? 'no world was found that'
      : `none of ${counted(settings.samples, 'sample')}`;
  const remedy =
    settings.sampler === 'mh' ? 'make the model allow for noise' : REMEDIES[settings.sampler];
  return new SourceError(
    `the evidence is impossible, or very unlikely: ${tried} agrees with it as far as \`${text}\``,
    claim.range,
    { hint: `check that the model allows this value; if it does, ${remedy}` },
  );
}

/** Merges the chains' results into one posterior. Throws if no chain could meet the evidence. */
export function poolChains(
  model: Model,
  settings: Settings,
  results: readonly ChainResult[],
): Posterior {
  const possible = results.filter(({ failedObservation }) => failedObservation === undefined);
  if (possible.length === 0)
    throw impossible(model.observations[results[0].failedObservation!], settings);
  let size = possible.reduce((sum, { maxEffectiveSize }) => sum + maxEffectiveSize, 0);
  const marginals = results[0].asked.map((asked, i) => {
    const tally = new Tally(model.queries[asked.query].subject.type);
    const chains = results.map(({ tallies }) => tallies[i]);
    for (const chain of chains) tally.merge(chain);
    size = Math.min(size, effectiveSize(tally, chains));
    return marginalOf(asked, tally);
  });
  const effectiveSampleSize = Math.max(1, Math.round(size));
  const warning =
    `warning: the effective sample size is only ${effectiveSampleSize}, so the answers may be far off` +
    `\n  hint: ${REMEDIES[settings.sampler]}`;
  return { marginals, effectiveSampleSize, warnings: size < FEW_SAMPLES ? [warning] : [] };
}
