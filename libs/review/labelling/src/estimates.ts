import { rangeOf, scoreLabels, wilson } from '#review/evaluation';
import type { Evaluation } from '#review/results';
import type { Mark, Verdict } from './label.js';
import type { Candidate, Design } from './sample.js';

export interface Estimate {
  /**
   * `candidate-recall` is recall among the app's candidates only. `share` is the fraction correct
   * in a sample that is not random, and so estimates nothing beyond itself.
   */
  measure: 'precision' | 'recall' | 'candidate-recall' | 'share';
  successes: number;
  trials: number;
  /** `successes / trials`, unless the sample is stratified and so has to be weighted. */
  estimate: number | null;
  /** The 95% interval. */
  low: number;
  high: number;
}

export interface Judged {
  readonly position: number;
  readonly probability: number | null;
  readonly verdict: Verdict | null;
  readonly marks: readonly Mark[];
  readonly candidates: readonly Candidate[] | null;
}

const UNKNOWN = { estimate: null, low: 0, high: 1 };

const overlap = (a: readonly number[], b: readonly number[]): boolean =>
  a.some((word) => b.includes(word));

function matchOneToOne(marked: readonly number[][], spans: readonly number[][]): boolean {
  const [first, ...rest] = marked;
  if (!first) return spans.length === 0;
  return spans.some(
    (span, at) => overlap(first, span) && matchOneToOne(rest, spans.toSpliced(at, 1)),
  );
}

/**
 * The probability that the app gave a fact that a person marked, or null if it had no candidate for
 * it. An app may list a pair in one order only, so the reverse order counts if the marked order is
 * absent.
 */
export function probabilityOfMark(
  { spans }: Mark,
  candidates: readonly Candidate[],
): number | null {
  const marked = spans.map(({ words }) => words);
  const alike = candidates.filter((candidate) => matchOneToOne(marked, candidate.spans));
  const inOrder = alike.filter(({ spans }) => spans.every((span, at) => overlap(span, marked[at])));
  const matches = inOrder.length > 0 ? inOrder : alike;
  return matches.length > 0 ? Math.max(...matches.map(({ probability }) => probability)) : null;
}

function estimate<T>(
  measure: Estimate['measure'],
  all: readonly T[],
  succeeds: (each: T) => boolean,
): Estimate {
  const [successes, trials] = [all.filter(succeeds).length, all.length];
  const { low, high } = trials > 0 ? wilson(successes, trials) : { low: 0, high: 1 };
  return {
    measure,
    successes,
    trials,
    estimate: trials > 0 ? successes / trials : null,
    low,
    high,
  };
}

/** Precision and recall from a stratified sample, by the probabilities that it was drawn with. */
function weightedFigures(
  { strata = [], threshold }: Design,
  judged: readonly Judged[],
): Pick<Evaluation, 'precision' | 'recall'> {
  const items = judged.map(({ position, probability, verdict }) => ({
    position,
    stratum: rangeOf(strata, probability!),
    fact: {
      probability: probability!,
      label: verdict === 'unsure' ? verdict : verdict && verdict === 'correct',
    },
  }));
  const cells = strata.map(({ from, population }) => ({ from, facts: population, expected: 0 }));
  const evidence = {
    cells,
    facts: items.map(({ fact }) => fact),
    samples: [{ id: 0, strata, items }],
  };
  return scoreLabels(evidence, { threshold: threshold ?? 0, precision: 1 });
}

/** The estimates from the items judged so far. Items marked unsure are left out. */
export function estimatesOf(design: Design, items: readonly Judged[]): Estimate[] {
  const { mode, strategy, threshold } = design;
  const decided = items.filter(({ verdict }) => verdict === 'correct' || verdict === 'incorrect');
  const isCorrect = ({ verdict }: Judged): boolean => verdict === 'correct';
  const isAccepted = (probability: number | null): boolean =>
    probability !== null && probability >= (threshold ?? 0);
  switch (strategy) {
    case 'above':
      return [estimate('precision', decided, isCorrect)];
    case 'file':
      return mode === 'precision' ? [estimate('precision', decided, isCorrect)] : [];
    case 'uncertain':
      return [estimate('share', decided, isCorrect)];
    case 'stratified':
    case 'random': {
      const accepted = ({ probability }: Judged): boolean => isAccepted(probability);
      // An imported item has no probability if it was no fact at the time.
      const scored = decided.filter(({ probability }) => probability !== null);
      const precision = estimate('precision', scored.filter(accepted), isCorrect);
      const recall = estimate('candidate-recall', scored.filter(isCorrect), accepted);
      if (strategy === 'random') return [precision, recall];
      const weighted = weightedFigures(design, items);
      return [
        { ...precision, ...(weighted.precision ?? UNKNOWN) },
        { ...recall, ...(weighted.recall ?? UNKNOWN) },
      ];
    }
    case 'texts': {
      const sure = items.filter(({ verdict }) => verdict !== 'unsure');
      const found = sure.flatMap(({ marks, candidates }) =>
        marks.map((mark) => probabilityOfMark(mark, candidates ?? [])),
      );
      return [estimate('recall', found, isAccepted)];
    }
  }
}
