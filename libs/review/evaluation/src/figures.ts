import type { Evaluation, Figure } from '#review/results';
import { rangeOf, sumOf, type Cell } from './evidence.js';
import {
  emptyTally,
  merge,
  observe,
  runningTallies,
  shortfallOf,
  stepOf,
  totalsOf,
  varianceOf,
  type Observation,
  type Tally,
} from './tallies.js';
import { plus, shareOf, times, type Total } from './totals.js';

export const HUNDREDTHS = Array.from({ length: 100 }, (_, step) => step / 100);

/** Wider than tenths, so that a sample of a hundred has some labels in each. */
const CALIBRATION_RANGES = [0, 0.1, 0.3, 0.5, 0.7, 0.9];

export interface Observed {
  readonly cells: readonly Cell[];
  readonly observations: readonly Observation[];
  /** The observations stand for the facts from this probability up. */
  readonly from: number;
  /** In a categorical relation, the number of variables. */
  readonly variables?: number;
  /** True facts that are known to be no candidate. */
  readonly missed?: number;
}

export interface Wanted {
  readonly threshold: number;
  readonly precision: number;
}

export type Figures = Omit<Evaluation, 'relation' | 'basis' | 'notes'>;

type Range = Evaluation['calibration'][number];

/**
 * The mean distance between probability and truth, from 0.1 up: most candidates are near 0, and
 * would hide the rest. Its bounds take each range at its best and at its worst.
 */
function calibrationErrorOf(calibration: readonly Range[]): Figure {
  const ranges = calibration.filter(({ from }) => from > 0);
  const measured = ranges.filter(({ accuracy }) => accuracy);
  if (measured.length === 0) return null;
  const mean = (
    some: Range[],
    distance: (given: number, share: NonNullable<Figure>) => number,
  ): number =>
    sumOf(
      some,
      ({ facts, given, accuracy }) =>
        facts * distance(given, accuracy ?? { estimate: given, low: 0, high: 1 }),
    ) / sumOf(some, ({ facts }) => facts);
  return {
    estimate: mean(measured, (given, { estimate }) => Math.abs(given - estimate)),
    low: mean(ranges, (given, { low, high }) => Math.max(0, low - given, given - high)),
    high: mean(ranges, (given, { low, high }) => Math.max(given - low, high - given)),
  };
}

/** One wrong category makes two wrong facts, so a categorical relation's errors come in pairs. */
const paired = (errors: Total, { variables }: Observed): Total =>
  variables ? { ...errors, variance: 2 * errors.variance, step: 2 * errors.step } : errors;

/** The mean squared error, as the share of all weight that is error. */
function brierOf(observed: Observed, whole: Tally): Figure {
  const { observations } = observed;
  const total = (value: (error: number) => number): Total => {
    const own = ({ probability, truth }: Observation): number => value(probability - +truth);
    const known = sumOf(observations, (each) => each.count * own(each));
    const worst = ({ probability, weight }: Observation): number =>
      stepOf(weight) * Math.max(value(probability), value(1 - probability));
    return {
      estimate: sumOf(observations, (each) => each.count * each.weight * own(each)),
      variance: sumOf(
        observations,
        (each) => each.count * varianceOf(each.weight) * own(each) ** 2,
      ),
      step: observations.reduce(
        (most, each) => Math.max(most, worst(each)),
        Math.max(0, shortfallOf(whole) / 3),
      ),
      least: known,
      most: known + whole.facts - whole.trues.known - whole.falses.known,
    };
  };
  const errors = total((error) => error ** 2);
  return shareOf(
    paired(errors, observed),
    total((error) => 1 - error ** 2),
  );
}

/** The share of variables whose most probable category is the true one. */
function accuracyOf({ observations, variables }: Observed, whole: Tally): Figure {
  if (!variables) return null;
  const best = emptyTally(variables);
  for (const observation of observations) if (observation.isBest) observe(best, observation);
  const { trues, falses } = totalsOf(best, whole);
  return shareOf(trues, falses);
}

/** Every figure that the observations can give, and null for the others. */
export function figuresOf(observed: Observed, wanted: Wanted): Figures {
  const { cells, observations, missed = 0 } = observed;
  const tallies = cells.map(({ facts }) => emptyTally(facts));
  for (const each of observations) observe(tallies[rangeOf(cells, each.probability)], each);
  const [lowest, highest] = [tallies, tallies.toReversed()].map(runningTallies);
  const start = (from: number): number => cells.findLastIndex((cell) => cell.from < from) + 1;
  const below = (to: number): Tally => lowest[start(to)];
  const above = (from: number): Tally => highest[cells.length - start(from)];
  const between = (from: number, to = Infinity): Tally =>
    tallies.slice(start(from), start(to)).reduce(merge, emptyTally(0));
  const uncovered = below(observed.from).facts;
  const covers = (from: number): boolean => below(from).facts >= uncovered;
  const whole = above(observed.from);
  const noCandidate = { estimate: missed, variance: 0, step: 0, least: missed, most: missed };

  const at = (threshold: number): Evaluation['curve'][number] => {
    const { trues: right, falses: wrong } = totalsOf(above(threshold), whole);
    const lost = plus(totalsOf(below(threshold), whole).trues, noCandidate);
    const recall = covers(0) ? shareOf(right, lost) : null;
    return {
      threshold,
      facts: above(threshold).facts,
      precision: covers(threshold) ? shareOf(right, wrong) : null,
      recall,
      f1: recall && shareOf(times(2, right), paired(plus(wrong, lost), observed)),
    };
  };
  const curve = HUNDREDTHS.map(at);

  const calibration = CALIBRATION_RANGES.flatMap((from, index) => {
    const to = CALIBRATION_RANGES[index + 1] ?? Infinity;
    const tally = between(from, to);
    if (tally.facts === 0) return [];
    const { trues, falses } = totalsOf(tally, whole);
    const expected = sumOf(cells, (cell) =>
      cell.from >= from && cell.from < to ? cell.expected : 0,
    );
    return {
      from,
      to: Math.min(1, to),
      facts: tally.facts,
      given: expected / tally.facts,
      positives: tally.trues.labels,
      negatives: tally.falses.labels,
      accuracy: covers(from) ? shareOf(trues, falses) : null,
    };
  });

  // A threshold just under the lowest label would add facts that nothing is known of.
  const tried = curve.filter(
    ({ threshold }, step) => between(threshold, HUNDREDTHS[step + 1]).heaviest > 0,
  );
  const first = (bound: 'estimate' | 'low'): number | null =>
    tried.find(({ precision }) => precision && precision[bound] >= wanted.precision - 1e-9)
      ?.threshold ?? null;
  const agrees = ({ probability, truth }: Observation): boolean =>
    probability >= wanted.threshold === truth;
  return {
    ...at(wanted.threshold),
    accuracy: covers(0) ? accuracyOf(observed, whole) : null,
    brier: covers(0) ? brierOf(observed, whole) : null,
    calibrationError: covers(CALIBRATION_RANGES[1]) ? calibrationErrorOf(calibration) : null,
    wanted: { precision: wanted.precision, threshold: first('estimate'), assured: first('low') },
    positives: whole.trues.labels,
    negatives: whole.falses.labels,
    agreement: {
      agreed: sumOf(observations.filter(agrees), ({ count }) => count),
      labels: sumOf(observations, ({ count }) => count),
    },
    calibration,
    curve,
  };
}
