import {
  factsBetween,
  isUsable,
  sumOf,
  type Cell,
  type RandomSample,
  type SampleItem,
  type ScoredFact,
} from './evidence.js';

/** Labelled facts, each with the number of facts that it stands for. */
export type Weights = ReadonlyMap<ScoredFact, number>;

export interface WeighedSample {
  readonly id: number;
  /** It stands for the facts from this probability up. */
  readonly from: number;
  readonly isUniform: boolean;
  readonly weights: Weights;
  /** About how many of those facts came after the draw, and so had no chance to be in it. */
  readonly appeared: number;
}

/**
 * Why a sample gives no figure: a stratum has no usable label yet; it was drawn above a threshold
 * that other facts now reach; or a later sample stands for many facts that it does not.
 */
export interface IdleSample {
  readonly id: number;
  readonly idle: 'unfinished' | 'moved' | 'outgrown';
}

/** The share of its facts by which a sample may be out of date and still count. */
export const SLACK = 0.02;

/**
 * The items up to where the person stopped: the start of the sample in which judged items most
 * outnumber skipped ones. A label further on was given for some other reason, such as a search or
 * another sample, so it is no random choice.
 */
function reached(items: readonly SampleItem[]): SampleItem[] {
  let [judged, gone, best, end] = [0, 0, 0, 0];
  for (const [at, { position, fact }] of items.entries()) {
    if (!fact) gone++;
    else if (fact.label !== null) judged++;
    const lead = judged - (position + 1 - judged - gone);
    if (lead >= best) [best, end] = [lead, at + 1];
  }
  return items.slice(0, end);
}

/** Whether the facts at or above a sample's threshold are still those that it was drawn from. */
function isCurrent({ strata, items }: RandomSample, from: number, facts: number): boolean {
  const [{ population, drawn }] = strata;
  const left = items.filter(({ fact }) => !fact || fact.probability < from).length;
  return left <= SLACK * drawn && Math.abs(facts - population) <= SLACK * population;
}

/** Shares each stratum's facts equally among its usable labels: the inverse of each one's chance. */
export function weighSample(
  sample: RandomSample,
  cells: readonly Cell[],
): WeighedSample | IdleSample {
  const { id, strata, items, above: from = 0 } = sample;
  const facts = factsBetween(cells, from);
  if (from > 0 && !isCurrent(sample, from, facts)) return { id, idle: 'moved' };
  const judged = reached(items);
  const weights = new Map<ScoredFact, number>();
  let [remaining, variance] = [0, 0];
  for (const [at, { population, drawn }] of strata.entries()) {
    const own = judged.flatMap(({ stratum, fact }) => (stratum === at && fact ? fact : []));
    const usable = own.filter((fact) => isUsable(fact) && fact.probability >= from);
    const gone = items.filter(({ stratum, fact }) => stratum === at && !fact).length;
    // More labelling cannot help a stratum whose facts have gone, or were all found unsure.
    const unsure = own.filter(({ label }) => label === 'unsure').length;
    const isSpent = drawn > 0 && (gone === drawn || gone + unsure === population);
    if (usable.length === 0 && !isSpent) return { id, idle: 'unfinished' };
    const weight = population / drawn;
    const present = population > 0 ? population - gone * weight : facts;
    for (const fact of usable) weights.set(fact, present / usable.length);
    remaining += present;
    variance += gone * weight * Math.max(0, weight - 1);
  }
  if (sumOf(weights.values(), (weight) => weight) === 0) return { id, idle: 'unfinished' };
  // How many facts remain is itself estimated, so a small shortfall may be chance.
  const shortfall = Math.round(facts - remaining);
  const appeared = shortfall > 2 * Math.sqrt(variance) ? shortfall : 0;
  return { id, from, isUniform: strata.length === 1, weights, appeared };
}
