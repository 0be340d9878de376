import type { LearningSettings } from '#solvers/sampler';
import type { LabelledFact, SampledFact, Scores, VotedFact } from './facts.js';
import type { Weights } from './weights.js';

export interface LabelModel {
  readonly weights: Weights;
}

const PUSH = Math.log(4);

/** A softened majority vote. */
export function fitVoters(facts: readonly SampledFact[]): LabelModel {
  const pushes = new Map<string, Weights['pushes'][number]>();
  for (const { voter, side } of facts.flatMap(({ votes }) => votes)) {
    pushes.set(`${side} ${voter}`, { voter, side, push: side === 'for' ? PUSH : -PUSH });
  }
  const none = { scale: 1, features: new Map(), baseRates: new Map(), confusions: [] };
  return { weights: { ...none, pushes: [...pushes.values()] } };
}

export function softLabel(_: LabelModel, { states, votes }: VotedFact): number[] | undefined {
  if (votes.length === 0) return undefined;
  const odds = states.map(() => 1);
  for (const { state, side } of votes) odds[state] *= Math.exp(side === 'for' ? PUSH : -PUSH);
  const total = odds.reduce((sum, each) => sum + each, 0);
  return odds.map((each) => each / total);
}

export function trainingSettings(settings: LearningSettings): LearningSettings {
  return { ...settings, noiseAware: true };
}

export function combine(model: LabelModel, _: readonly (SampledFact & Scores)[]): Weights {
  return model.weights;
}

export function correct(
  weights: Weights,
  labelled: readonly LabelledFact[],
  _: readonly (SampledFact & Scores)[],
): { weights: Weights; shifts: number[][] } {
  return { weights, shifts: labelled.map(({ states }) => states.map(() => 0)) };
}
