import {
  factsBetween,
  isUsable,
  rangeOf,
  sumOf,
  type Evidence,
  type ScoredFact,
} from './evidence.js';
import {
  SLACK,
  weighSample,
  type IdleSample,
  type WeighedSample,
  type Weights,
} from './weigh-sample.js';

export interface Pool {
  readonly weights: Weights;
  /** The weights stand for the facts from this probability up; Infinity if for none. */
  readonly from: number;
  /** Whether every one of those facts has a label. */
  readonly isCensus: boolean;
  readonly appeared: number;
  readonly idle: readonly IdleSample[];
}

type Part = Pick<WeighedSample, 'from' | 'weights' | 'appeared'>;

const evenly = (facts: Iterable<ScoredFact>): Weights =>
  new Map([...facts].map((fact) => [fact, 1]));

/** The most probable facts, as far down as every one has a label. They need no sample. */
function censusOf({ cells, facts }: Evidence): Part | undefined {
  const unlabelled = cells.map((cell) => cell.facts);
  for (const { label, probability } of facts)
    if (label !== null) unlabelled[rangeOf(cells, probability)]--;
  const from = cells[unlabelled.findLastIndex((count) => count > 0) + 1]?.from ?? Infinity;
  const usable = facts.filter((fact) => isUsable(fact) && fact.probability >= from);
  return usable.length > 0 ? { from, weights: evenly(usable), appeared: 0 } : undefined;
}

/** Uniform samples of the same facts are one uniform sample, in which no fact counts twice. */
function joinUniform(samples: readonly WeighedSample[]): Part[] {
  const uniform = samples.filter(({ isUniform }) => isUniform);
  const joined = [...new Set(uniform.map(({ from }) => from))].map((from) => {
    const same = uniform.filter((sample) => sample.from === from);
    const weights = evenly(same.flatMap((sample) => [...sample.weights.keys()]));
    return { from, weights, appeared: Math.max(...same.map(({ appeared }) => appeared)) };
  });
  return [...joined, ...samples.filter(({ isUniform }) => !isUniform)];
}

/**
 * Each part estimates the facts that it covers without bias, and so does any average of parts. The
 * probabilities are cut wherever a part starts, and in each piece a part's say is its share of the
 * labels there.
 */
function average(parts: readonly Part[], { cells }: Evidence): Weights {
  const pooled = new Map<ScoredFact, number>();
  const cuts = [...new Set(parts.map(({ from }) => from))].sort((a, b) => a - b);
  for (const [at, from] of cuts.entries()) {
    const to = cuts[at + 1] ?? Infinity;
    const pieces = parts.map((part) => ({
      own: [...part.weights].filter(([{ probability }]) => probability >= from && probability < to),
      covered: 1 - part.appeared / factsBetween(cells, part.from),
    }));
    const labels = sumOf(pieces, ({ own }) => own.length);
    for (const { own, covered } of pieces) {
      const share = (factsBetween(cells, from, to) * covered * own.length) / labels;
      const whole = sumOf(own, ([, weight]) => weight);
      for (const [fact, weight] of own)
        pooled.set(fact, (pooled.get(fact) ?? 0) + (share * weight) / whole);
    }
  }
  return pooled;
}

/** Gives each usable label of the samples one weight, whatever their designs and ages. */
export function poolSamples(evidence: Evidence): Pool {
  const census = censusOf(evidence);
  const counted = census && { ...census, weights: average([census], evidence), isCensus: true };
  if (counted?.from === 0) return { ...counted, idle: [] };

  const all = evidence.samples.map((sample) => weighSample(sample, evidence.cells));
  const weighed = all.filter((sample) => 'weights' in sample);
  const whole = weighed.filter(({ from }) => from === 0);
  const fewest = Math.min(...whole.map(({ appeared }) => appeared));
  const outgrown = whole.filter(
    ({ appeared }) => appeared > fewest + SLACK * factsBetween(evidence.cells, 0),
  );
  const parts = joinUniform(weighed.filter((sample) => !outgrown.includes(sample)));
  const idle = [
    ...all.filter((sample) => 'idle' in sample),
    ...outgrown.map(({ id }) => ({ id, idle: 'outgrown' as const })),
  ];
  const from = Math.min(...parts.map((part) => part.from));
  // Beside a sample that reaches lower, a census only bounds the figures: see `Total.least`.
  if (counted && counted.from <= from) return { ...counted, idle };
  const appeared = whole.length > 0 ? fewest : 0;
  return { weights: average(parts, evidence), from, isCensus: false, appeared, idle };
}
