// Shards sample in parallel, and exchange the values on their boundaries only between rounds. That
// is still a Gibbs sampler for the whole graph, as long as no two neighbours in different shards
// both change in one round. So they take turns. Boundary variables have colours, which are ranked
// differently in each turn, and a variable waits if a neighbouring ghost's colour outranks its own.
import type { Layout } from '../compile/layout.js';
import { FREE, Scope } from '../compile/scope.js';
import { GrowingArray } from '#base/threads';
import type { Shard, ShardStore } from './shard.js';

/** Some variables: their ids in the whole graph, ascending, and their positions in this shard. */
interface Members {
  readonly ids: Int32Array;
  readonly positions: Int32Array;
}

export interface Boundary {
  /** The shard's own variables that are ghosts elsewhere. */
  readonly edge: Members;
  readonly ghosts: Members;
  /** The shards that own the ghosts. */
  readonly neighbours: readonly number[];
  /**
   * A triple for each pair of an own variable and a ghost in one factor: the variable's position,
   * its colour, and the ghost's colour.
   */
  readonly meetings: Int32Array;
}

/** What a shard sends its neighbours. `values` has each variable's value in each chain, in turn. */
export interface BoundaryValues {
  readonly ids: Int32Array;
  readonly values: Int32Array;
}

/** Some Gibbs chains' states, by position. */
export interface Chains {
  readonly count: number;
  get(p: number, chain: number): number;
  set(p: number, chain: number, value: number): void;
}

/** By variable: 1 for a ghost. */
export function findGhosts({ index, owner }: Shard, given: Int32Array): Uint8Array {
  return Uint8Array.from(owner, (shard, v) => +(shard !== index && given[v] === FREE));
}

export function findBoundary(shard: Shard, { given, position }: Layout): Boundary {
  const { graph, owner, colour, variableIds } = shard;
  const ghost = findGhosts(shard, given);
  const onEdge = new Uint8Array(ghost.length);
  const meetings = new GrowingArray(Int32Array);
  const scope = new Scope(graph, given);
  function meet(width: number): void {
    for (let i = 0; i < width; i++) {
      const u = scope.variables[i];
      for (let j = 0; ghost[u] && j < width; j++) {
        const v = scope.variables[j];
        if (ghost[v]) continue;
        onEdge[v] = 1;
        for (const item of [position[v], colour[v], colour[u]]) meetings.push(item);
      }
    }
  }
  for (let f = 0; f < graph.factors.count; f++) meet(scope.read(f));
  for (let f = 0; f < graph.tableFactors.count; f++) meet(scope.readTable(f));
  const members = (marked: Uint8Array): Members => ({
    ids: variableIds.filter((_, v) => marked[v]),
    positions: position.filter((_, v) => marked[v]),
  });
  return {
    edge: members(onEdge),
    ghosts: members(ghost),
    neighbours: [...new Set(owner.filter((_, v) => ghost[v]))],
    meetings: meetings.view(),
  };
}

/** Each colour has the top rank once in this many turns. */
export const turnsInCycle = (colours: number): number => colours + (colours % 2);

/**
 * The positions of the own variables that wait in a turn, possibly with repeats. A good cut has
 * mostly the colours 0 and 1, so those two outrank each other in alternate turns.
 */
export function waiting({ meetings }: Boundary, colours: number, turn: number): Int32Array {
  const first = turn % turnsInCycle(colours);
  const rank = (colour: number): number =>
    colour === first ? Infinity : turn % 2 ? colour : -colour;
  const positions = new GrowingArray(Int32Array);
  for (let at = 0; at < meetings.length; at += 3) {
    if (rank(meetings[at + 2]) > rank(meetings[at + 1])) positions.push(meetings[at]);
  }
  return positions.view();
}

export function exportBoundaryValues({ edge }: Boundary, chains: Chains): BoundaryValues {
  const values = new Int32Array(chains.count * edge.ids.length);
  edge.positions.forEach((p, i) => {
    for (let chain = 0; chain < chains.count; chain++)
      values[i * chains.count + chain] = chains.get(p, chain);
  });
  return { ids: edge.ids, values };
}

export function importGhostValues(
  { ghosts }: Boundary,
  chains: Chains,
  received: readonly BoundaryValues[],
): void {
  for (const { ids, values } of received) {
    for (let i = 0, g = 0; i < ids.length; i++) {
      while (g < ghosts.ids.length && ghosts.ids[g] < ids[i]) g++;
      for (let chain = 0; ghosts.ids[g] === ids[i] && chain < chains.count; chain++)
        chains.set(ghosts.positions[g], chain, values[i * chains.count + chain]);
    }
  }
}

/**
 * The store's key for a shard's boundary values. Two keys alternate, because a shard may write new
 * values before a neighbour has read the last.
 */
export const boundaryKey = (shard: number, turn: number): string => `news ${shard} ${turn % 2}`;

/** The boundary values that the neighbours stored at the end of the previous turn. */
export async function fetchBoundaryValues(
  store: ShardStore,
  { neighbours }: Boundary,
  turn: number,
): Promise<BoundaryValues[]> {
  const boundaryValues = [];
  for (const shard of neighbours)
    boundaryValues.push(await store.get<BoundaryValues>(boundaryKey(shard, turn - 1)));
  return boundaryValues;
}
