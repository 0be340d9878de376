// The program that each sampling thread runs. Chains share nothing, so each thread is the leader of
// its own pool, with no followers.
import { SourceError } from '#base/diagnostics';
import { Random } from '#base/random';
import { Rng } from '../library/distribution.js';
import type { Model } from '../model.js';
import type { Sampler, Settings } from '../settings.js';
import type { ModelDiagnostic } from '../sources.js';
import type { Literal } from '../syntax/syntax-tree.js';
import type { Chain, RunChain } from './chain.js';
import { metropolisHastings } from './metropolis-hastings.js';
import { particleFilter } from './particle-filter.js';
import { outcomeOf } from './tally.js';
import { likelihoodWeighting, rejectionSampling } from './weighting.js';

const SAMPLERS: Readonly<Record<Sampler, RunChain>> = {
  lw: likelihoodWeighting,
  rejection: rejectionSampling,
  mh: metropolisHastings,
  particle: particleFilter,
};

export interface Job {
  readonly model: Model;
  readonly settings: Settings;
  readonly chains: readonly number[];
}

/** A query, and the values of its `for` variables. */
export interface Asked {
  readonly query: number;
  readonly args: readonly Literal[];
}

export type ChainResult = Omit<Chain, 'questions'> & { readonly asked: readonly Asked[] };

/** Runs the job's chains in order. An error in the model stops them, and is the last item. */
export function lead({
  model,
  settings,
  chains,
}: Job): (ChainResult | { fault: ModelDiagnostic })[] {
  const results: ChainResult[] = [];
  try {
    for (const chain of chains) {
      const samples = Math.ceil((settings.samples - chain) / settings.chains);
      const rng = new Rng(new Random(settings.seed, chain));
      const { questions, ...found } = SAMPLERS[settings.sampler](model, samples, rng);
      const asked = questions.map(({ query, frame }) => {
        const args = model.queries[query].binders.map(({ type }, i) => outcomeOf(frame[i], type));
        return { query, args };
      });
      results.push({ ...found, asked });
    }
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    const { message, range, hint } = error;
    return [...results, { fault: { message, range, hint } }];
  }
  return results;
}
