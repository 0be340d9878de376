// Which free variables share factors. A given variable joins nothing, so it splits components.
import type { FactorGraph } from '../factor-graph.js';
import { GrowingArray } from '../growing-array.js';
import { accumulate, group, search, type Groups } from './groups.js';
import { FREE, Scope } from './scope.js';

/** The most variables in a table of the exact solver. */
export const WIDEST_TABLE = 20;

/** A pair's factors fold into a coupling unless that takes more slots than this for each. */
const SLOTS_PER_FACTOR = 16;

export interface Structure {
  /** Each variable's neighbours, sorted. Factors too wide for a table are left out. */
  readonly neighbours: Groups;
  /** For each item of `neighbours`: whether the pair's own factors fold into a coupling. */
  readonly coupled: Uint8Array;
  /** Each variable's general factors: those that fold into neither a bias nor a coupling. */
  readonly general: Groups;
  /** Whether the variable is in a factor too wide for a table. */
  readonly inWideFactor: Uint8Array;
  /** Each component's variables, listed under the first of them. */
  readonly components: Groups;
  /** The variable's values and factors: roughly the work of sampling it once. */
  readonly size: Int32Array;
}

/** Union-find, in which a set's root is its smallest member. */
function findRoot(parent: Int32Array, member: number): number {
  while (parent[member] !== member) member = parent[member] = parent[parent[member]];
  return member;
}

function join(parent: Int32Array, a: number, b: number): void {
  const rootA = findRoot(parent, a);
  const rootB = findRoot(parent, b);
  parent[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
}

/** `pairs` has triples: two variables, and how many factors are on exactly those. Pairs recur. */
function mergePairs(
  { count, categories }: FactorGraph['variables'],
  pairs: Int32Array,
): Pick<Structure, 'neighbours' | 'coupled'> {
  const ends = group(count, (add) => {
    for (let i = 0; i < pairs.length; i += 3) {
      add(pairs[i], i);
      add(pairs[i + 1], i);
    }
  });
  const start = new Int32Array(count + 1);
  const latest = new Int32Array(count).fill(-1);
  const other = (end: number, v: number): number =>
    pairs[ends.items[end]] + pairs[ends.items[end] + 1] - v;
  for (let v = 0; v < count; v++) {
    for (let end = ends.start[v]; end < ends.start[v + 1]; end++) {
      const u = other(end, v);
      if (latest[u] !== v) start[u + 1]++;
      latest[u] = v;
    }
  }
  const items = new Int32Array(accumulate(start));
  const coupled = new Uint8Array(items.length);
  const next = start.slice();
  const factors = new Int32Array(count);
  latest.fill(-1);
  // Adding v to its neighbours' lists, for each v in turn, leaves every list sorted.
  for (let v = 0; v < count; v++) {
    for (let end = ends.start[v]; end < ends.start[v + 1]; end++) {
      const u = other(end, v);
      if (latest[u] !== v) {
        latest[u] = items[next[u]++] = v;
        factors[u] = 0;
      }
      factors[u] += pairs[ends.items[end] + 2];
      const slots = (categories[u] || 1) * (categories[v] || 1);
      if (slots <= SLOTS_PER_FACTOR * factors[u]) coupled[next[u] - 1] = 1;
    }
  }
  return { neighbours: { start, items }, coupled };
}

export function findStructure(graph: FactorGraph, given: Int32Array): Structure {
  const { count, categories } = graph.variables;
  const scope = new Scope(graph, given);
  const members = scope.variables;
  const parent = new Int32Array(count);
  const size = new Int32Array(count);
  const inWideFactor = new Uint8Array(count);
  const pairs = new GrowingArray(Int32Array);
  for (let v = 0; v < count; v++) {
    parent[v] = v;
    size[v] = categories[v] || 2;
  }

  function addPair(a: number, b: number, factors: number): void {
    let at = pairs.length - 3;
    // The factors between two categorical variables tend to come in a run.
    if (at < 0 || pairs.items[at] !== a || pairs.items[at + 1] !== b) {
      at = pairs.extend(3);
      pairs.items[at] = a;
      pairs.items[at + 1] = b;
      join(parent, a, b);
    }
    pairs.items[at + 2] += factors;
  }

  let anyWide = false;
  for (let factor = 0; factor < graph.factors.count; factor++) {
    const width = scope.read(factor);
    for (let i = 0; i < width; i++) {
      size[members[i]]++;
      if (width > WIDEST_TABLE) {
        inWideFactor[members[i]] = 1;
        join(parent, members[0], members[i]);
      } else {
        for (let j = 0; j < i; j++) addPair(members[j], members[i], width === 2 ? 1 : 0);
      }
    }
    anyWide ||= width > 2;
  }

  const { neighbours, coupled } = mergePairs(graph.variables, pairs.view());
  const general = group(count, (add) => {
    if (!anyWide && !coupled.includes(0)) return;
    for (let factor = 0; factor < graph.factors.count; factor++) {
      const width = scope.read(factor);
      if (width < 2 || (width === 2 && coupled[search(neighbours, members[0], members[1])]))
        continue;
      for (let i = 0; i < width; i++) add(members[i], factor);
    }
  });
  const components = group(count, (add) => {
    for (let v = 0; v < count; v++) if (given[v] === FREE) add(findRoot(parent, v), v);
  });
  return { neighbours, coupled, general, inWideFactor, components, size };
}
