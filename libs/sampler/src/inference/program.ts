import { Random } from '#random';
import { sharedArray, type Pool } from '#threads';
import { accumulate } from '../compile/groups.js';
import { compile, longestRun, type Layout } from '../compile/layout.js';
import { FREE } from '../compile/scope.js';
import { forEachTerm } from '../compile/terms.js';
import { ROLES, type FactorGraph } from '../factor-graph.js';
import type { Marginals } from '../sampler.js';
import type { InferenceSettings } from '../settings.js';
import { startChain } from '../solve/chain.js';
import type { Inference } from './kernel.js';

export { createKernel } from './kernel.js';

export interface InferenceInput {
  readonly graph: FactorGraph;
  readonly weights: Float64Array;
  readonly settings: InferenceSettings;
}

/** An exact answer is worth a default run's sweeps, and more where the whole graph is small. */
function effort(graphSize: number): number {
  return Math.max(1000, 2 ** 24 / graphSize);
}

/** Chunk visits that repay the start of a thread. */
const CHUNKS_PER_THREAD = 200;

function givenValues(
  { role, value }: FactorGraph['variables'],
  sampleEvidence: boolean,
): Int32Array {
  return new Int32Array(role.length).map((_, v) =>
    role[v] === ROLES.query || (role[v] === ROLES.evidence && sampleEvidence) ? FREE : value[v],
  );
}

function findPlainChunks(layout: Layout): Uint8Array {
  const { chunkStart, unitStart, firstValue, links, general } = layout;
  const plain = sharedArray(Uint8Array, chunkStart.length - 1).fill(1);
  for (let chunk = 0; chunk < plain.length; chunk++) {
    const start = unitStart[chunkStart[chunk]];
    const end = unitStart[chunkStart[chunk + 1]];
    if (general.start[start] < general.start[end]) plain[chunk] = 0;
    for (let p = start; p < end; p++) plain[chunk] &= firstValue[p];
    for (let i = links.start[start]; i < links.start[end]; i++)
      plain[chunk] &= firstValue[links.items[i]];
  }
  return plain;
}

function prepare(layout: Layout, weights: Float64Array, seed: number): Inference {
  const { values, firstValue, slotStart } = layout;
  const { weight, featureValue } = layout.graph.factors;
  const potentials = sharedArray(Float64Array, slotStart[values.length]);
  forEachTerm(layout, (slot, factor, times) => {
    potentials[slot] += weights[weight[factor]] * featureValue[factor] * times;
  });
  const state = sharedArray(Int32Array, layout.givenState.length);
  startChain(layout, state, new Random(seed));
  const sumStart = sharedArray(Int32Array, values.length + 1);
  for (let p = 0; p < values.length; p++) sumStart[p + 1] = values[p] - firstValue[p];
  const sums = sharedArray(Float64Array, accumulate(sumStart));
  return { layout, seed, potentials, state, sums, sumStart, plain: findPlainChunks(layout) };
}

function collect({ layout, sums, sumStart }: Inference, sweeps: number): Marginals {
  const { count, categories } = layout.graph.variables;
  const offsets = new Uint32Array(count + 1);
  for (let v = 0; v < count; v++) offsets[v + 1] = offsets[v] + (categories[v] || 1);
  const probabilities = new Float64Array(offsets[count]);
  for (let v = 0; v < count; v++) {
    const p = layout.position[v];
    if (p < layout.variable.length) {
      for (let a = 0; a < (categories[v] || 1); a++) {
        // Rounding can carry a sum of probabilities just past 1.
        probabilities[offsets[v] + a] = Math.min(
          1,
          sums[sumStart[p] + a] / (layout.exact[p] ? 1 : sweeps),
        );
      }
    } else if (categories[v]) probabilities[offsets[v] + layout.givenState[p]] = 1;
    else probabilities[offsets[v]] = layout.givenState[p];
  }
  return { offsets, probabilities };
}

export function lead(
  { graph, weights, settings }: InferenceInput,
  pool: Pool<Inference>,
): Marginals {
  const layout = compile(graph, givenValues(graph.variables, settings.sampleEvidence), {
    effort: settings.forceGibbs ? () => 0 : effort,
  });
  const { stageStart, exact } = layout;
  const inference = prepare(layout, weights, settings.seed);

  // The exact components, if there are any, are the first stage.
  const firstSampled = exact[0] ? 1 : 0;
  const stages = stageStart.length - 1;
  const sweeps = Math.max(1, settings.sweeps);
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
  return collect(inference, sweeps);
}
