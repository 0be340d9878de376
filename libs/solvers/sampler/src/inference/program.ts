import { Random } from '#base/random';
import { sharedArray, type Pool } from '#base/threads';
import { accumulate } from '../compile/groups.js';
import { compile, longestRun, type Layout } from '../compile/layout.js';
import { FREE } from '../compile/scope.js';
import { forEachTerm } from '../compile/terms.js';
import { ROLES, type FactorGraph } from '../factor-graph.js';
import type { Marginals } from '../sampler.js';
import type { InferenceSettings } from '../settings.js';
import { startChain } from '../solve/chain.js';
import { ChainPool, CHAINS } from './agreement.js';
import type { Inference } from './kernel.js';
import { createPlainPart, type PlainPart } from './plain-sweep.js';

export { createKernel } from './kernel.js';

export interface InferenceInput {
  readonly graph: FactorGraph;
  readonly weights: Float64Array;
  readonly settings: InferenceSettings;
}

/** How many Gibbs sweeps an exact answer may cost: a default run's, or more for a small graph. */
function effort(graphSize: number): number {
  return Math.max(1000, 2 ** 24 / graphSize);
}

/** A thread is worth starting for this many visits to chunks. */
export const CHUNKS_PER_THREAD = 200;

export function givenValues(
  { role, value }: FactorGraph['variables'],
  sampleEvidence: boolean,
): Int32Array {
  const given = sharedArray(Int32Array, role.length);
  for (let v = 0; v < role.length; v++) {
    const free = role[v] === ROLES.query || (role[v] === ROLES.evidence && sampleEvidence);
    given[v] = free ? FREE : value[v];
  }
  return given;
}

function foldWeights(layout: Layout, weights: Float64Array, plain?: PlainPart): Float64Array {
  const potentials = sharedArray(Float64Array, layout.slotStart[layout.plainFrom]);
  forEachTerm(layout, ({ count, slot, weight, coefficient }) => {
    for (let i = 0; i < count; i++) {
      const term = weights[weight[i]] * coefficient[i];
      if (slot[i] < potentials.length) potentials[slot[i]] += term;
      else plain!.potentials[slot[i] - potentials.length] += term;
    }
  });
  return potentials;
}

function findOffsets({ count, categories }: FactorGraph['variables']): Uint32Array {
  const offsets = sharedArray(Uint32Array, count + 1);
  for (let v = 0; v < count; v++) offsets[v + 1] = offsets[v] + (categories[v] || 1);
  return offsets;
}

export function prepare(layout: Layout, weights: Float64Array, seed: number): Inference {
  const { exact, values, firstValue, plainFrom } = layout;
  const random = new Random(seed);
  const plain = createPlainPart(layout, random);
  const potentials = foldWeights(layout, weights, plain);
  const meanStart = sharedArray(Int32Array, plainFrom + 1);
  for (let p = 0; p < plainFrom; p++) meanStart[p + 1] = exact[p] ? 0 : values[p] - firstValue[p];
  const means = sharedArray(Float32Array, CHAINS * accumulate(meanStart));
  const states = Array.from({ length: CHAINS }, () => sharedArray(Int32Array, layout.given.length));
  if (means.length > 0) for (const state of states) startChain(layout, state, random);
  const offsets = findOffsets(layout.graph.variables);
  const probabilities = sharedArray(Float64Array, offsets[offsets.length - 1]);
  return { layout, seed, potentials, states, means, meanStart, plain, offsets, probabilities };
}

/** Fills in the probabilities of the given and the sampled variables, except the `skipped`. */
export function collect(inference: Inference, skipped?: Uint8Array): Marginals {
  const { layout, means, meanStart, plain, offsets, probabilities } = inference;
  const { graph, given, position, exact, plainFrom } = layout;
  const { count, categories } = graph.variables;
  const chains = new ChainPool(probabilities);
  for (let v = 0; v < count; v++) {
    if (skipped?.[v]) continue;
    const p = position[v];
    if (given[v] !== FREE) {
      if (categories[v]) probabilities[offsets[v] + given[v]] = 1;
      else probabilities[offsets[v]] = given[v];
    } else if (plain && p >= plainFrom)
      chains.add(offsets[v], 1, plain.means, CHAINS * (p - plainFrom));
    else if (!exact[p]) chains.add(offsets[v], categories[v] || 1, means, CHAINS * meanStart[p]);
  }
  return { offsets, probabilities, agreement: chains.agreement };
}

export function compileForInference(
  graph: FactorGraph,
  given: Int32Array,
  { forceGibbs }: InferenceSettings,
  ghosts?: Uint8Array,
): Layout {
  return compile(graph, given, { effort: forceGibbs ? () => 0 : effort, plain: true, ghosts });
}

export function lead(
  { graph, weights, settings }: InferenceInput,
  pool: Pool<Inference>,
): Marginals {
  const given = givenValues(graph.variables, settings.sampleEvidence);
  const layout = compileForInference(graph, given, settings);
  const { stageStart, exact } = layout;
  const inference = prepare(layout, weights, settings.seed);

  // The exact components, if there are any, are the first stage.
  const firstSampled = exact[0] ? 1 : 0;
  const stages = stageStart.length - 1;
  const sweeps = Math.max(1, Math.ceil(settings.sweeps / CHAINS));
  const total = 1 + (firstSampled < stages ? settings.burnIn + sweeps : 0);
  const visits = stageStart[firstSampled] + (stageStart[stages] - stageStart[firstSampled]) * total;
  const run = pool.share(
    inference,
    Math.min(1 + visits / CHUNKS_PER_THREAD, longestRun(stageStart)),
  );

  run(0, stageStart[firstSampled], 0);
  pool.progress(1, total);
  for (let done = 1; done < total; done++) {
    for (let stage = firstSampled; stage < stages; stage++) {
      run(stageStart[stage], stageStart[stage + 1], done - 1 - settings.burnIn);
    }
    pool.progress(done + 1, total);
  }
  return collect(inference);
}
