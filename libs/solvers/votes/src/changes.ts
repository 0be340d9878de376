import { isBoolean, sharedClasses } from './classes.js';
import type { LabelledFact, SampledFact, Scores, VotedFact } from './facts.js';
import { logSoftmax, softmax, sum } from './log-odds.js';
import { Parameters } from './parameters.js';
import { Design, regress, type Fit } from './regression.js';
import type { Weights } from './weights.js';

/** The prior variance of each kind of change that labels can make. */
export const VARIANCES = {
  baseRate: 0.5,
  /** The factors on all that the model says, on what its votes say, and on its rules' score. */
  sharpness: 0.06,
  voteScale: 0.06,
  scoreScale: 0.15,
  push: 0.3,
  confusion: 0.15,
  feature: 0.03,
  /** How labels that were not drawn differ from the rest: in their classes, and in being mistakes. */
  selectedClass: 9,
  selectedMistake: 4,
};
type Kind = keyof typeof VARIANCES;
export type Variances = Readonly<Partial<Record<Kind, number>>>;

/** About this many of the sample show what a typical fact is. */
const TYPICAL_FACTS = 4000;

/** The changes that labels can make to the weights, as a regression whose origin is no change. */
export interface Changes {
  /** Its facts are the labelled ones, and its offsets what the weights say of them unchanged. */
  readonly design: Design;
  readonly kinds: readonly Kind[];
  readonly classes: readonly string[] | undefined;
  /** Some of the sample, with their probabilities under the unchanged weights. */
  readonly usual: readonly (SampledFact & { readonly chances: readonly number[] })[];
  readonly weightsAt: (point: Float64Array) => Weights;
}

/** A state's parameters, and what its votes, its score and everything add to its log-probability. */
interface Parts {
  terms: number[];
  votes: number;
  score: number;
  total: number;
}

export function designChanges(
  weights: Weights,
  labelled: readonly LabelledFact[],
  sample: readonly (SampledFact & Scores)[],
): Changes {
  const classes = sharedClasses([...sample, ...labelled]);
  const parameters = new Parameters<Kind>();
  const before = parameters.read(weights);
  const [sharpness, voteScale, scoreScale, mistake] = (
    ['sharpness', 'voteScale', 'scoreScale', 'selectedMistake'] as const
  ).map((kind) => parameters.add(kind));
  const selected = classes?.map(() => parameters.add('selectedClass'));
  const isVote = (id: number): boolean => ['push', 'confusion'].includes(parameters.kinds[id]);

  function partsOf(fact: VotedFact & Scores): Parts[] {
    return parameters.termsOf(fact, classes !== undefined).map((terms, state) => {
      const values = terms.map((id) => before[id] ?? 0);
      const score = weights.scale * fact.score[state];
      const votes = sum(values.filter((_, at) => isVote(terms[at])));
      return { terms, score, votes, total: sum(values) + score + fact.offset[state] };
    });
  }

  // Scales act on the difference from a typical fact, so that they leave the base rates alone.
  const typical = new Map(classes?.map((name) => [name, { votes: 0, score: 0 }]));
  const step = Math.ceil(sample.length / TYPICAL_FACTS);
  const some = sample.filter((_, at) => at % step === 0);
  const all = sum(some.map(({ count }) => count));
  const usual = some.map((fact) => {
    const parts = partsOf(fact);
    parts.forEach(({ votes, score }, state) => {
      const mean = typical.get(fact.states[state]);
      if (!mean) return;
      mean.votes += (votes * fact.count) / all;
      mean.score += (score * fact.count) / all;
    });
    return { ...fact, chances: softmax(parts.map(({ total }) => total)) };
  });

  const features = new Map<number, { id: number; squares: number; uses: number }>();
  for (const { weight, value } of labelled.flatMap((fact) => fact.features)) {
    const feature = features.get(weight) ?? { id: parameters.add('feature'), squares: 0, uses: 0 };
    features.set(weight, feature);
    feature.squares += value * value;
    feature.uses += value === 0 ? 0 : 1;
  }
  /** The root mean square of a feature's values, by which it is divided so that units don't matter. */
  const unitOf = (weight: number): number => {
    const { squares, uses } = features.get(weight)!;
    return Math.sqrt(squares / uses) || 1;
  };

  const design = new Design();
  for (const fact of labelled) {
    const own = fact.states.map(() => new Map<number, number>());
    for (const { weight, state, value } of fact.features) {
      own[state].set(weight, (own[state].get(weight) ?? 0) + value);
    }
    // A Boolean's weight is on both its states. One term on the difference does for the two.
    if (isBoolean(fact.states)) {
      for (const [weight, value] of own[0]) own[1].set(weight, (own[1].get(weight) ?? 0) - value);
      own[0].clear();
    }
    const parts = partsOf(fact);
    const logs = logSoftmax(parts.map(({ total }) => total));
    const possible = new Set(fact.possible);
    parts.forEach(({ terms, votes, score, total }, state) => {
      const mean = typical.get(fact.states[state]) ?? { votes: 0, score: 0 };
      for (const id of terms) design.addTerm(id, 1);
      design.addTerm(voteScale, votes - mean.votes);
      design.addTerm(scoreScale, score - mean.score);
      design.addTerm(sharpness, votes - mean.votes + score - mean.score);
      for (const [weight, value] of own[state]) {
        design.addTerm(features.get(weight)!.id, value / unitOf(weight));
      }
      if (!fact.drawn) {
        if (selected) design.addTerm(selected[classes!.indexOf(fact.states[state])], 1);
        design.addTerm(mistake, Math.max(logs[state], -20));
      }
      // Verdicts that leave no state say nothing, like those that leave them all.
      design.endState(total, possible.size === 0 || possible.has(state) ? 1 : 0);
    });
    design.endFact(1);
  }

  function weightsAt(point: Float64Array): Weights {
    const votesBy = point[sharpness] + point[voteScale];
    const scoreBy = point[sharpness] + point[scoreScale];
    const values = Array.from(point, (change, id) => {
      return (before[id] ?? 0) * (isVote(id) ? 1 + votesBy : 1) + change;
    });
    for (const [name, { votes, score }] of typical) {
      const [state, sign] = isBoolean(classes!) ? ['true', name === 'true' ? 1 : -1] : [name, 1];
      values[parameters.baseRate(state)] -= sign * (votesBy * votes + scoreBy * score);
    }
    const added = new Map(weights.features);
    for (const [weight, { id }] of features) {
      if (point[id] !== 0) added.set(weight, (added.get(weight) ?? 0) + point[id] / unitOf(weight));
    }
    return { scale: weights.scale * (1 + scoreBy), features: added, ...parameters.write(values) };
  }

  return { design, kinds: parameters.kinds, classes, usual, weightsAt };
}

/** Fits the kinds of change that have a variance to some labelled facts. The rest stay at `start`. */
export function fitChanges(
  { design, kinds }: Changes,
  facts: readonly number[],
  byKind: Variances,
  { start, tolerance = 0.02 }: { start?: Float64Array; tolerance?: number } = {},
): Fit {
  const variances = new Float64Array(kinds.map((kind) => byKind[kind] ?? 0));
  const problem = { design, targets: 'possible', facts, variances } as const;
  return regress(problem, tolerance + facts.length * 1e-5, start);
}
