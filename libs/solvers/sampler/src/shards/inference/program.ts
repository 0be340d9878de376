// The pool program for inference on a shard with ghosts. It compiles the shard once, and is then
// run again for each turn of sampling.
import type { Pool } from '#base/threads';
import { longestRun } from '../../compile/layout.js';
import { chunkPosition } from '../../compile/schedule.js';
import { CHAINS } from '../../inference/agreement.js';
import type { Inference } from '../../inference/kernel.js';
import {
  CHUNKS_PER_THREAD,
  collect,
  compileForInference,
  givenValues,
  prepare,
} from '../../inference/program.js';
import type { Marginals } from '../../sampler.js';
import type { InferenceSettings } from '../../settings.js';
import { arrayIn, createMemory } from '../../simd.js';
import {
  findBoundary,
  findGhosts,
  importGhostValues,
  exportBoundaryValues,
  waiting,
  type Boundary,
  type Chains,
  type BoundaryValues,
} from '../boundary.js';
import { sizeOf, storable, type Shard } from '../shard.js';

export { createKernel } from '../../inference/kernel.js';

/** The part of a shard's inference that is the same in every turn. */
export interface Compiled extends Omit<Inference, 'states' | 'means' | 'plain'> {
  readonly plainPotentials?: Float32Array;
  readonly boundary: Boundary;
  /** By variable: 1 if another shard owns it. */
  readonly foreign: Uint8Array;
  readonly size: number;
}

export interface State extends Pick<Inference, 'states' | 'means'> {
  readonly plainStates?: Uint8Array;
  readonly plainMeans?: Float32Array;
}

interface CompileInput {
  readonly shard: Shard;
  readonly settings: InferenceSettings;
}

interface TurnInput {
  readonly compiled: Compiled;
  readonly state: State;
  readonly boundaryValues: readonly BoundaryValues[];
  readonly colours: number;
  readonly turn: number;
  /** The sweeps to make. Those of the burn-in are negative. */
  readonly from: number;
  readonly to: number;
  readonly last: boolean;
}

export interface Output {
  readonly state: State;
  readonly boundaryValues: BoundaryValues;
  /** Present after compiling. */
  readonly compiled?: Compiled;
  /** Present after the last turn. The entries for other shards' variables are meaningless. */
  readonly marginals?: Marginals;
}

function chainsOf({ layout: { plainFrom }, states, plain }: Inference): Chains {
  const bits = plain?.states;
  return {
    count: CHAINS,
    get: (p, chain) => (p < plainFrom ? states[chain][p] : (bits![p - plainFrom] >> chain) & 1),
    set(p, chain, value) {
      if (p < plainFrom) states[chain][p] = value;
      else bits![p - plainFrom] = (bits![p - plainFrom] & ~(1 << chain)) | (value << chain);
    },
  };
}

function stateOf({ states, means, plain }: Inference): State {
  // Only variables that are not plain use `states`.
  const used = means.length > 0 ? states : states.map((state) => state.subarray(0, 0));
  return { states: used, means, plainStates: plain?.states, plainMeans: plain?.means };
}

function compileShard({ shard, settings }: CompileInput, pool: Pool<Inference>): Output {
  const { graph, owner, index } = shard;
  const given = givenValues(graph.variables, settings.sampleEvidence);
  const layout = compileForInference(graph, given, settings, findGhosts(shard, given));
  const inference = prepare(layout, graph.weights.initial, settings.seed);
  const exactChunks = layout.exact[0] ? layout.stageStart[1] : 0;
  pool.share(inference, 1 + exactChunks / CHUNKS_PER_THREAD)(0, exactChunks, 0);
  const { seed, potentials, meanStart, offsets, probabilities, plain } = inference;
  const boundary = findBoundary(shard, layout);
  const compiled = {
    ...{ seed, potentials, meanStart, offsets, probabilities, boundary },
    layout: storable(layout),
    plainPotentials: plain?.potentials,
    foreign: Uint8Array.from(owner, (other) => +(other !== index)),
    size: sizeOf(graph),
  };
  return {
    compiled,
    state: stateOf(inference),
    boundaryValues: exportBoundaryValues(boundary, chainsOf(inference)),
  };
}

/** Copies what the SIMD sweep reads back into WebAssembly memory. */
function restore(compiled: Compiled, { states, means, plainStates, plainMeans }: State): Inference {
  const { layout, plainPotentials } = compiled;
  if (!plainPotentials) return { ...compiled, states, means };
  const memory = createMemory();
  function moved<Numbers extends Int32Array | Float32Array | Uint8Array>(from: Numbers): Numbers {
    const to = arrayIn<Numbers>(memory, from.constructor as never, from.length);
    to.set(from);
    return to;
  }
  const links = { start: moved(layout.links.start), items: moved(layout.links.items) };
  const plain = {
    memory,
    potentials: moved(plainPotentials),
    states: moved(plainStates!),
    means: moved(plainMeans!),
  };
  return { ...compiled, layout: { ...layout, links, memory }, states, means, plain };
}

/**
 * Ghosts and waiting variables are sampled like any other, but their values are restored after each
 * stage, before a neighbour reads them. So the sweeps need no special case for shards, and a
 * waiting variable's mean is still updated.
 */
function sampleTurn(input: TurnInput, pool: Pool<Inference>): Output {
  const { compiled, colours, turn, from, to } = input;
  const { boundary } = compiled;
  const inference = restore(compiled, input.state);
  const { layout } = inference;
  const { stageStart } = layout;
  const chains = chainsOf(inference);
  importGhostValues(boundary, chains, input.boundaryValues);
  const held = Int32Array.from([
    ...boundary.ghosts.positions,
    ...waiting(boundary, colours, turn),
  ]).sort();
  const { values } = exportBoundaryValues(
    { ...boundary, edge: { ids: held, positions: held } },
    chains,
  );

  const visits = stageStart.at(-1)! * (to - from);
  const threads = Math.min(1 + visits / CHUNKS_PER_THREAD, longestRun(stageStart));
  const run = pool.share(inference, threads);
  for (let sweep = from; sweep < to; sweep++) {
    for (let stage = layout.exact[0], i = 0; stage + 1 < stageStart.length; stage++) {
      run(stageStart[stage], stageStart[stage + 1], sweep);
      for (const end = chunkPosition(layout, stageStart[stage + 1]); held[i] < end; i++) {
        for (let chain = 0; chain < CHAINS; chain++)
          chains.set(held[i], chain, values[i * CHAINS + chain]);
      }
    }
  }
  const marginals = input.last ? collect(inference, compiled.foreign) : undefined;
  return {
    state: stateOf(inference),
    boundaryValues: exportBoundaryValues(boundary, chains),
    marginals,
  };
}

export function lead(input: CompileInput | TurnInput, pool: Pool<Inference>): Output {
  return 'shard' in input ? compileShard(input, pool) : sampleTurn(input, pool);
}
