// What runs on the solver's thread. A label model is made of closures, which cannot cross threads.
// So the last one stays here, and only what it says of the sample goes out.
import { combine } from './combine.js';
import { correct } from './correct.js';
import type { SampledFact, Scores, VotedFact } from './facts.js';
import { fitVoters, softLabel, type LabelModel } from './label-model.js';
import type { Weights } from './weights.js';

/** What a label model says of each fact of its sample. */
export interface Weighed {
  readonly posteriors: readonly number[][];
  readonly silenceTells: boolean;
}

let last: LabelModel;

const CALLS = {
  fitVoters(sample: readonly SampledFact[]): Weighed {
    last = fitVoters(sample);
    return { posteriors: sample.map(last.posterior), silenceTells: last.silenceTells };
  },
  /** By the label model that was fitted last. */
  softLabels(facts: readonly VotedFact[]): (number[] | undefined)[] {
    return facts.map((fact) => softLabel(last, fact));
  },
  combine(
    { posteriors, silenceTells }: Weighed,
    sample: readonly (SampledFact & Scores)[],
  ): Weights {
    const byFact = new Map<VotedFact, number[]>(sample.map((fact, at) => [fact, posteriors[at]]));
    return combine({ posterior: (fact) => byFact.get(fact)!, silenceTells }, sample);
  },
  correct,
};

export type Calls = typeof CALLS;

export default ([name, args]: [keyof Calls, unknown[]]): unknown =>
  (CALLS[name] as (...args: unknown[]) => unknown)(...args);
