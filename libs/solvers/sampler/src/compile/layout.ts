// The compiled graph. Variables are renumbered into positions, in the order in which they are
// processed. Factors are summed into slots, of which each variable owns a consecutive range. With a
// potential θ for each slot,
//
//   log P(world) = constant + Σ θ[slot] × statistic(slot)
//
// A variable of width w (1 for a Boolean, else its categories) owns, in this order:
//   bias       w slots; the statistic is [x = a]
//   couplings  w × w' slots for each coupled link, the neighbour's value b varying slowest;
//              the statistic is [x = a][x' = b]
//   general    a slot for each general factor (one that fits in neither of the above);
//              the statistic is the factor's function
// A Boolean's false has no slot. In a component that is solved exactly, a coupling or general
// factor is owned by its first variable. In a sampled one, each of its variables owns a copy, so
// that sampling a variable reads only its own slots. A coupling may share the slots of an equal one
// earlier in its chunk: see `coupling-signatures.ts`.
import { sharedArray } from '#base/threads';
import type { FactorGraph } from '../factor-graph.js';
import { arrayIn, createMemory, MEMORY_BYTES, type WasmMemory } from '../simd.js';
import { Elimination } from './elimination.js';
import { accumulate, group, search, sortRange, type Groups } from './groups.js';
import { findSignatures } from './coupling-signatures.js';
import { chunkPosition, createSchedule, type Plan, type Schedule } from './schedule.js';
import { Scope } from './scope.js';
import { BY_TABLE, findStructure, type Structure } from './structure.js';

export interface Layout extends Schedule {
  readonly graph: FactorGraph;
  /** By variable: the value that it is fixed at, or FREE. */
  readonly given: Int32Array;
  /** By variable: its position. Variables that are given or left out come after all the others. */
  readonly position: Int32Array;
  /** By position, for every variable: a state with the given values filled in. */
  readonly givenState: Int32Array;
  /** By position: how many values the variable has. */
  readonly values: Int32Array;
  /** The largest of `values`. */
  readonly mostValues: number;
  /** By position: the first value that has a slot, which is 1 for a Boolean and otherwise 0. */
  readonly firstValue: Uint8Array;
  readonly slotStart: Int32Array;
  /** Sorted positions: a sampled variable's coupled neighbours, or an exact one's separator. */
  readonly links: Groups;
  /** The WebAssembly memory that holds `links`, if any component is plain (see `plainFrom`). */
  readonly memory?: WasmMemory;
  /**
   * For each link, its coupling's first slot, or -1. Not set for plain variables, whose links have
   * the slots after the bias, in order.
   */
  readonly linkSlot: Int32Array;
  /** For each link: 1 if it shares an earlier link's slots. */
  readonly borrowed: Uint8Array;
  /** The general factors that each position owns. */
  readonly general: Groups;
  /** For each item of `general`, how many variables own a copy of that factor. */
  readonly copies: Int32Array;
}

function placeVariables(
  { variable }: Schedule,
  given: Int32Array,
): Pick<Layout, 'position' | 'givenState'> {
  const position = sharedArray(Int32Array, given.length).fill(-1);
  const givenState = sharedArray(Int32Array, given.length);
  for (let p = 0; p < variable.length; p++) position[variable[p]] = p;
  for (let v = 0, p = variable.length; v < given.length; v++) {
    if (position[v] >= 0) continue;
    givenState[p] = given[v];
    position[v] = p++;
  }
  return { position, givenState };
}

function findLinks(
  { variable, exact }: Schedule,
  position: Int32Array,
  { neighbours, coupled }: Structure,
  { separators, separatorAt }: Elimination,
  memory?: WasmMemory,
): Groups {
  const allocate = (length: number): Int32Array =>
    memory ? arrayIn(memory, Int32Array, length) : sharedArray(Int32Array, length);
  const start = allocate(variable.length + 1);
  const items = allocate(neighbours.items.length + separators.length);
  for (let p = 0, end = 0; p < variable.length; p++) {
    const v = variable[p];
    if (exact[p]) {
      for (let i = separatorAt[v], u; (u = separators.items[i]) >= 0; i++)
        items[end++] = position[u];
    } else {
      for (let i = neighbours.start[v]; i < neighbours.start[v + 1]; i++) {
        if (coupled[i]) items[end++] = position[neighbours.items[i]];
      }
    }
    sortRange(items, start[p], (start[p + 1] = end));
  }
  return { start, items: items.subarray(0, start[variable.length]) };
}

function ownGeneralFactors(
  { variable, exact }: Schedule,
  position: Int32Array,
  structure: Structure,
  scope: Scope,
): Pick<Layout, 'general' | 'copies'> {
  const { start, items } = structure.general;
  function comesFirst(p: number, factor: number): boolean {
    for (let i = scope.read(factor) - 1; i >= 0; i--)
      if (position[scope.variables[i]] < p) return false;
    return true;
  }
  const general = group(variable.length, (add) => {
    for (let p = 0; items.length > 0 && p < variable.length; p++) {
      for (let i = start[variable[p]]; i < start[variable[p] + 1]; i++) {
        if (!exact[p] || comesFirst(p, items[i])) add(p, items[i]);
      }
    }
  });
  const copies = sharedArray(Int32Array, general.items.length);
  for (let p = 0; copies.length > 0 && p < variable.length; p++) {
    for (let i = general.start[p]; i < general.start[p + 1]; i++) {
      copies[i] = exact[p] ? 1 : scope.read(general.items[i]);
    }
  }
  return { general, copies };
}

type Placed = Omit<
  Layout,
  'values' | 'mostValues' | 'firstValue' | 'slotStart' | 'linkSlot' | 'borrowed'
>;

function assignSlots(placed: Placed, { neighbours, coupled }: Structure): Layout {
  const { graph, variable, exact, plainFrom, links, general } = placed;
  const { categories } = graph.variables;
  const values = sharedArray(Int32Array, variable.length);
  const firstValue = sharedArray(Uint8Array, variable.length);
  const slotStart = sharedArray(Int32Array, variable.length + 1);
  const linkSlot = sharedArray(Int32Array, links.items.length);
  const borrowed = sharedArray(Uint8Array, links.items.length);
  const signatures = findSignatures(graph, placed.position, links);
  let mostValues = 2;
  const slotOfSignature = new Map<number, number>();
  for (let p = 0, slot = 0, chunk = 0; p < variable.length; p++) {
    if (p === chunkPosition(placed, chunk)) {
      chunk++;
      if (slotOfSignature.size > 0) slotOfSignature.clear();
    }
    const v = variable[p];
    const width = categories[v] || 1;
    const first = slot;
    values[p] = categories[v] || 2;
    if (width > mostValues) mostValues = width;
    firstValue[p] = values[p] - width;
    slot += width;
    if (p >= plainFrom) {
      slotStart[p + 1] = 1 + links.start[p + 1] - links.start[p];
      continue;
    }
    for (let link = links.start[p]; link < links.start[p + 1]; link++) {
      const u = variable[links.items[link]];
      if (exact[p] || (categories[v] && signatures[link])) {
        const edge = search(neighbours, v, u);
        if (edge < 0 || !coupled[edge]) {
          linkSlot[link] = -1;
          continue;
        }
        if (coupled[edge] === BY_TABLE && slotOfSignature.has(signatures[link])) {
          linkSlot[link] = slotOfSignature.get(signatures[link])!;
          borrowed[link] = 1;
          continue;
        }
        if (coupled[edge] === BY_TABLE) slotOfSignature.set(signatures[link], slot);
      }
      linkSlot[link] = slot;
      slot += width * (categories[u] || 1);
    }
    slot += general.start[p + 1] - general.start[p];
    slotStart[p + 1] = slot - first;
  }
  accumulate(slotStart);
  return { ...placed, values, mostValues, firstValue, slotStart, linkSlot, borrowed };
}

/** `given` has each variable's value, or FREE. */
export function compile(graph: FactorGraph, given: Int32Array, plan: Plan): Layout {
  const structure = findStructure(graph, given);
  const elimination = new Elimination(graph, structure);
  // Whether the SIMD sweep's arrays fit in WebAssembly memory. A plain link takes 8 bytes and a
  // plain variable 25. The rest is room for the links of exact components.
  const fits = 12 * structure.neighbours.items.length + 32 * given.length < MEMORY_BYTES;
  const schedule = createSchedule(graph, structure, elimination, {
    ...plan,
    plain: plan.plain && fits,
  });
  const memory = schedule.plainFrom < schedule.variable.length ? createMemory() : undefined;
  const { position, givenState } = placeVariables(schedule, given);
  const links = findLinks(schedule, position, structure, elimination, memory);
  const owned = ownGeneralFactors(schedule, position, structure, new Scope(graph, given));
  const placed = { ...schedule, ...owned, graph, given, position, givenState, links, memory };
  return assignSlots(placed, structure);
}

/** The slot of item `index` of `general`, which position p owns. */
export function generalSlot({ slotStart, general }: Layout, p: number, index: number): number {
  return slotStart[p + 1] - general.start[p + 1] + index;
}

/** The largest difference between consecutive `starts`, after mapping them through `at`. */
export function longestRun(starts: Int32Array, at: (start: number) => number = (s) => s): number {
  let longest = 0;
  for (let i = 1; i < starts.length; i++)
    longest = Math.max(longest, at(starts[i]) - at(starts[i - 1]));
  return longest;
}

export function mostChunkSlots({ chunkStart, unitStart, slotStart }: Layout): number {
  return longestRun(chunkStart, (unit) => slotStart[unitStart[unit]]);
}
