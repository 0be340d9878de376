// Orders the work, on four levels:
//   unit   a component that is solved exactly, or one variable of a component that is sampled
//   chunk  consecutive units, which one thread does
//   stage  chunks whose units share no factor, and so can run in parallel
//   batch  the stages of one mini-batch, after which learning takes a step
// None of this depends on the number of threads, and so no result does.
import type { Random } from '#base/random';
import { GrowingArray, sharedArray } from '#base/threads';
import type { FactorGraph } from '../factor-graph.js';
import type { Elimination } from './elimination.js';
import { groupByKey, type Groups } from './groups.js';
import type { Structure } from './structure.js';

/** The size of a chunk, in units of `Structure.size`: enough to be worth giving to a thread. */
export const CHUNK_SIZE = 4096;

/** Plain variables are sampled so quickly that their chunks are this many times as large. */
const PLAIN_CHUNKS = 16;

export interface Plan {
  /** Whether to separate the plain components, for the SIMD sweep: see `Schedule.plainFrom`. */
  readonly plain?: boolean;
  /** Solve a component exactly if that costs at most this many Gibbs sweeps. */
  effort(graphSize: number): number;
  /**
   * By variable: 1 for a ghost, which another shard samples. A component with a ghost is always
   * sampled, and never left out.
   */
  readonly ghosts?: Uint8Array;
  /** For learning: components with no label are left out, and the rest go into random batches. */
  readonly batching?: {
    readonly labelled: Uint8Array;
    readonly random: Random;
    batches(units: number): number;
  };
}

/**
 * Each `…Start` array has the index of each item's first part, and then the total. So chunk c has
 * the units from `chunkStart[c]` up to `chunkStart[c + 1]`.
 */
export interface Schedule {
  /** The variables in order. A variable's index here is its position. */
  readonly variable: Int32Array;
  readonly unitStart: Int32Array;
  readonly chunkStart: Int32Array;
  readonly stageStart: Int32Array;
  readonly batchStart: Int32Array;
  /** By position: 1 if it is solved exactly. This is the same throughout a chunk. */
  readonly exact: Uint8Array;
  /**
   * The first position of the plain components, which come last. A plain component is sampled, and
   * has only Booleans and no general factor, so `assembly/plain-sweep.ts` can sample it.
   */
  readonly plainFrom: number;
}

const [SAMPLED, EXACT, PLAIN] = [0, 1, 2];

/** Unit u is `members` from `start[u]` up to `start[u + 1]`. */
interface Units {
  readonly count: number;
  readonly members: Int32Array;
  readonly start: Int32Array;
  readonly method: Uint8Array;
}

function totalSize(members: Int32Array, size: Int32Array): number {
  let total = 0;
  for (let i = 0; i < members.length; i++) total += size[members[i]];
  return total;
}

function isPlain({ variables }: FactorGraph, { general }: Structure, members: Int32Array): boolean {
  for (let i = 0; i < members.length; i++) {
    const v = members[i];
    if (variables.categories[v] > 0) return false;
    if (general.items.length > 0 && general.start[v] < general.start[v + 1]) return false;
  }
  return true;
}

function hasAny(marked: Uint8Array, members: Int32Array, first: number, end: number): boolean {
  for (let at = first; at < end; at++) if (marked[members[at]]) return true;
  return false;
}

/** Splits the components into units. It overwrites `structure.components.items` to do so. */
function findUnits(
  graph: FactorGraph,
  structure: Structure,
  elimination: Elimination,
  plan: Plan,
): Units {
  const { items: members, start: componentStart } = structure.components;
  const [labelled, ghosts] = [plan.batching?.labelled, plan.ghosts];
  const effort = plan.effort(totalSize(members, structure.size));
  const start = new Int32Array(members.length + 1);
  const method = new Uint8Array(members.length);
  let count = 0;
  for (let component = 0, kept = 0; component + 1 < componentStart.length; component++) {
    const first = componentStart[component];
    const end = componentStart[component + 1];
    const isCut = ghosts && hasAny(ghosts, members, first, end);
    if (labelled && !isCut && !hasAny(labelled, members, first, end)) continue;
    const exact = !isCut && effort > 0 && elimination.order(members, first, end, effort);
    const plain = !exact && plan.plain && isPlain(graph, structure, members.subarray(first, end));
    for (let at = first; at < end; at++) {
      members[kept++] = members[at];
      if (exact && at < end - 1) continue;
      method[count] = exact ? EXACT : plain ? PLAIN : SAMPLED;
      start[++count] = kept;
    }
  }
  return { count, members, start, method };
}

function assignBatches(units: Units, batches: number, random: Random): Int32Array {
  const batch = new Int32Array(units.count);
  for (let unit = 0; unit < units.count; unit++) batch[unit] = unit % batches;
  return random.shuffle(batch);
}

/**
 * A greedy graph colouring, by variable. Exact units have colour 0. Sampled neighbours in the same
 * batch get different colours, so that all of one colour can be sampled in parallel.
 */
function colourVariables(
  { variables, factors, atoms }: FactorGraph,
  { neighbours, general, inWideFactor }: Structure,
  units: Units,
  batchOfUnit?: Int32Array,
): Int32Array {
  const colour = new Int32Array(variables.count);
  const batch = new Int32Array(batchOfUnit ? variables.count : 0);
  const takenFor = new Int32Array(units.count + 2);
  function avoid(v: number, neighbour: number): void {
    if (!batchOfUnit || batch[neighbour] === batch[v]) takenFor[colour[neighbour]] = v + 1;
  }
  for (let unit = 0; unit < units.count; unit++) {
    if (units.method[unit] === EXACT) continue;
    const v = units.members[units.start[unit]];
    if (batchOfUnit) batch[v] = batchOfUnit[unit];
    for (let i = neighbours.start[v]; i < neighbours.start[v + 1]; i++) {
      avoid(v, neighbours.items[i]);
    }
    if (inWideFactor[v]) {
      for (const factor of general.items.subarray(general.start[v], general.start[v + 1])) {
        for (let atom = factors.atomStart[factor]; atom < factors.atomStart[factor + 1]; atom++) {
          avoid(v, atoms.variable[atom]);
        }
      }
    }
    let free = 1;
    while (takenFor[free] === v + 1) free++;
    colour[v] = free;
  }
  return colour;
}

/** Groups the units by batch, then by whether they are plain, then by colour. */
function findStages(units: Units, colour: Int32Array, batches: number, batch?: Int32Array): Groups {
  let colours = 1;
  for (let v = 0; v < colour.length; v++) colours = Math.max(colours, colour[v] + 1);
  const stage = batch ?? new Int32Array(units.count);
  for (let unit = 0; unit < units.count; unit++) {
    const part = (batch ? 2 * batch[unit] : 0) + (units.method[unit] === PLAIN ? 1 : 0);
    stage[unit] = part * colours + colour[units.members[units.start[unit]]];
  }
  return groupByKey(stage, 2 * batches * colours);
}

function placeUnits({ size }: Structure, units: Units, stages: Groups, batches: number): Schedule {
  const stagesPerBatch = (stages.start.length - 1) / batches;
  const variable = sharedArray(Int32Array, units.start[units.count]);
  const exact = sharedArray(Uint8Array, variable.length);
  const unitStart = sharedArray(Int32Array, units.count + 1);
  const batchStart = sharedArray(Int32Array, batches + 1);
  const chunkStart = new GrowingArray(Int32Array);
  const stageStart = new GrowingArray(Int32Array);
  let plainFrom = variable.length;
  for (let stage = 0, position = 0; stage + 1 < stages.start.length; stage++) {
    const first = stages.start[stage];
    const end = stages.start[stage + 1];
    if (first < end) stageStart.push(chunkStart.length);
    batchStart[Math.floor(stage / stagesPerBatch) + 1] = stageStart.length;
    if (first === end) continue;
    const method = units.method[stages.items[first]];
    if (method === PLAIN) plainFrom = Math.min(plainFrom, position);
    const chunkSize = method === PLAIN ? PLAIN_CHUNKS * CHUNK_SIZE : CHUNK_SIZE;
    for (let at = first, filled = chunkSize; at < end; at++) {
      const unit = stages.items[at];
      if (filled >= chunkSize) {
        chunkStart.push(at);
        filled = 0;
      }
      for (let i = units.start[unit]; i < units.start[unit + 1]; i++, position++) {
        variable[position] = units.members[i];
        if (method === EXACT) exact[position] = 1;
        filled += size[units.members[i]];
      }
      unitStart[at + 1] = position;
    }
  }
  stageStart.push(chunkStart.length);
  chunkStart.push(units.count);
  return {
    variable,
    exact,
    plainFrom,
    unitStart,
    chunkStart: chunkStart.view(),
    stageStart: stageStart.view(),
    batchStart,
  };
}

export function createSchedule(
  graph: FactorGraph,
  structure: Structure,
  elimination: Elimination,
  plan: Plan,
): Schedule {
  const units = findUnits(graph, structure, elimination, plan);
  const { batching } = plan;
  const batches = batching?.batches(units.count) ?? 1;
  const batch = batching && assignBatches(units, batches, batching.random);
  const colour = colourVariables(graph, structure, units, batch);
  return placeUnits(structure, units, findStages(units, colour, batches, batch), batches);
}

/** A chunk's first position. */
export function chunkPosition({ unitStart, chunkStart }: Schedule, chunk: number): number {
  return unitStart[chunkStart[chunk]];
}

/** A batch's first position. */
export function batchPosition(
  { unitStart, chunkStart, stageStart, batchStart }: Schedule,
  batch: number,
): number {
  return unitStart[chunkStart[stageStart[batchStart[batch]]]];
}
