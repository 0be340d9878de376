/** The facts whose probability is from `from` up to the next cell's. */
export interface Cell {
  readonly from: number;
  readonly facts: number;
  /** The sum of their probabilities. */
  readonly expected: number;
}

/** A fact that has a label or is in a sample. */
export interface ScoredFact {
  /** From a model that was fitted without its label, unless its label is `seen`. */
  readonly probability: number;
  /** `seen` is a label that the model has learned from. */
  readonly label: boolean | 'unsure' | 'seen' | null;
  /** In a categorical relation: whether it is the most probable category of its variable. */
  readonly isBest?: boolean;
  /** Whether nobody gave its label, which follows from another category's being correct. */
  readonly isImplied?: boolean;
}

export interface SampleItem {
  readonly position: number;
  /** The index of its stratum. */
  readonly stratum: number;
  /** Absent if it is no longer a fact. The same fact is the same object in every sample. */
  readonly fact?: ScoredFact;
}

/** Facts that were drawn at random within each stratum. A uniform sample has just one. */
export interface RandomSample {
  readonly id: number;
  /** If it was drawn only from the facts at or above a threshold, that threshold. */
  readonly above?: number;
  /** As they were at the draw. A population of 0 is not known, and is taken to be today's. */
  readonly strata: readonly { readonly population: number; readonly drawn: number }[];
  /** In the order of the draw. Items that are facts and have no label may be left out. */
  readonly items: readonly SampleItem[];
}

/** All that is known about how right a relation's probabilities are. */
export interface Evidence {
  /** Lowest first. One starts at each threshold that is to be measured, and at each sample's. */
  readonly cells: readonly Cell[];
  readonly facts: readonly ScoredFact[];
  readonly samples: readonly RandomSample[];
  /** In a categorical relation, the number of variables. */
  readonly variables?: number;
}

export const isUsable = ({ label }: ScoredFact): boolean => typeof label === 'boolean';

export const sumOf = <T>(items: Iterable<T>, value: (item: T) => number): number => {
  let sum = 0;
  for (const item of items) sum += value(item);
  return sum;
};

/** The number of facts from one cell's start up to another's. */
export const factsBetween = (cells: readonly Cell[], from: number, to = Infinity): number =>
  sumOf(cells, (cell) => (cell.from >= from && cell.from < to ? cell.facts : 0));

/** The index of the last of these ranges that starts at or below the probability. */
export function rangeOf(ranges: readonly { from: number }[], probability: number): number {
  return ranges.findLastIndex(({ from }) => from <= probability);
}
