// Finds which free variables share factors. A given variable connects nothing, so it can split a
// component.
import type { FactorGraph } from '../factor-graph.js';
import { accumulate, group, groupByKey, search, sortRange, type Groups } from './groups.js';
import { FREE, Scope } from './scope.js';

/** The most variables in a table of the exact solver. */
export const WIDEST_TABLE = 20;

/**
 * A pair's factors are summed into a coupling, unless that takes more slots than this per factor.
 */
const SLOTS_PER_FACTOR = 16;

/** This many entries of a table factor take about as much work as one ordinary factor. */
const ENTRIES_PER_FACTOR = 8;

/** Bit flags for what connects two neighbours. A factor of more than two variables sets neither. */
export const BY_FACTOR = 1;
export const BY_TABLE = 2;

export interface Structure {
  /** Each variable's neighbours, sorted. Factors wider than `WIDEST_TABLE` are left out. */
  readonly neighbours: Groups;
  /**
   * For each item of `neighbours`: the flags of what makes up the pair's coupling, or 0 if none.
   */
  readonly coupled: Uint8Array;
  /** Each variable's general factors: those that are summed into neither a bias nor a coupling. */
  readonly general: Groups;
  /** By variable: 1 if it is in a factor wider than `WIDEST_TABLE`. */
  readonly inWideFactor: Uint8Array;
  /** Each component's variables. */
  readonly components: Groups;
  /**
   * By variable: its number of values plus its number of factors, roughly the work to sample it.
   */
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
  if (rootA < rootB) parent[rootB] = rootA;
  else parent[rootA] = rootB;
}

/** What one pass over the factors finds out about each variable. */
interface Survey extends Pick<Structure, 'size' | 'inWideFactor'> {
  readonly parent: Int32Array;
  /** At v + 2: v's number of neighbours, counting one again for each factor that they share. */
  readonly degrees: Int32Array;
  widest: number;
}

function startSurvey({ count, categories }: FactorGraph['variables']): Survey {
  const parent = new Int32Array(count);
  const size = new Int32Array(count);
  for (let v = 0; v < count; v++) {
    parent[v] = v;
    size[v] = categories[v] || 2;
  }
  const degrees = new Int32Array(count + 2);
  return { parent, size, degrees, inWideFactor: new Uint8Array(count), widest: 0 };
}

function surveyFactors({ factors }: FactorGraph, scope: Scope, survey: Survey): void {
  const { parent, size, degrees, inWideFactor } = survey;
  const members = scope.variables;
  for (let factor = 0; factor < factors.count; factor++) {
    const width = scope.read(factor);
    if (width === 1) {
      size[members[0]]++;
      continue;
    }
    for (let i = 0; i < width; i++) {
      size[members[i]]++;
      if (width > WIDEST_TABLE) inWideFactor[members[i]] = 1;
      else degrees[members[i] + 2] += width - 1;
      if (i > 0) join(parent, members[0], members[i]);
    }
    if (width > survey.widest) survey.widest = width;
  }
}

function surveyTables(graph: FactorGraph, scope: Scope, { parent, size, degrees }: Survey): void {
  const { categories } = graph.variables;
  const members = scope.variables;
  for (let factor = 0; factor < graph.tableFactors.count; factor++) {
    const width = scope.readTable(factor);
    const entries = categories[members[0]] * (width === 2 ? categories[members[1]] : 1);
    for (let i = 0; i < width; i++) {
      size[members[i]] += Math.ceil(entries / ENTRIES_PER_FACTOR);
      degrees[members[i] + 2] += width - 1;
    }
    if (width === 2) join(parent, members[0], members[1]);
  }
}

/** Lists each variable's neighbours, once for each factor that they share. */
function listEdges(
  { factors, tableFactors }: FactorGraph,
  scope: Scope,
  start: Int32Array,
): Pick<Structure, 'neighbours' | 'coupled'> {
  const members = scope.variables;
  const items = new Int32Array(accumulate(start));
  const coupled = new Uint8Array(items.length);
  const next = start.subarray(1);
  function addEdge(a: number, b: number, by: number): void {
    coupled[next[a]] = coupled[next[b]] = by;
    items[next[a]++] = b;
    items[next[b]++] = a;
  }
  for (let factor = 0; items.length > 0 && factor < factors.count; factor++) {
    if (factors.atomStart[factor + 1] === factors.atomStart[factor] + 1) continue;
    const width = scope.read(factor);
    for (let i = 1; i < width && width <= WIDEST_TABLE; i++) {
      for (let j = 0; j < i; j++) addEdge(members[i], members[j], width === 2 ? BY_FACTOR : 0);
    }
  }
  for (let factor = 0; factor < tableFactors.count; factor++) {
    if (scope.readTable(factor) === 2) addEdge(members[0], members[1], BY_TABLE);
  }
  return { neighbours: { start: start.subarray(0, -1), items }, coupled };
}

/** Sorts each list of neighbours and merges its repeats, in place. */
function mergeEdges(
  { count, categories }: FactorGraph['variables'],
  { neighbours: { start, items }, coupled }: Pick<Structure, 'neighbours' | 'coupled'>,
): Pick<Structure, 'neighbours' | 'coupled'> {
  const SEEN = 4;
  const joinedBy = new Uint8Array(count);
  // The factors shared with each neighbour, counted only where a coupling would have many slots.
  const factors = new Int32Array(count);
  let end = 0;
  for (let v = 0, at = 0; v < count; v++) {
    const first = (start[v] = end);
    const width = categories[v] || 1;
    for (const last = start[v + 1]; at < last; at++) {
      const u = items[at];
      if (joinedBy[u] === 0) items[end++] = u;
      joinedBy[u] |= SEEN | coupled[at];
      if (width * (categories[u] || 1) > SLOTS_PER_FACTOR) factors[u] += coupled[at] & BY_FACTOR;
    }
    sortRange(items, first, end);
    for (let i = first; i < end; i++) {
      const u = items[i];
      const slots = width * (categories[u] || 1);
      coupled[i] = joinedBy[u] ^ SEEN;
      joinedBy[u] = 0;
      if (slots <= SLOTS_PER_FACTOR) continue;
      if (coupled[i] === BY_FACTOR && slots > SLOTS_PER_FACTOR * factors[u]) coupled[i] = 0;
      factors[u] = 0;
    }
  }
  start[count] = end;
  return {
    neighbours: { start, items: items.subarray(0, end) },
    coupled: coupled.subarray(0, end),
  };
}

function findComponents(parent: Int32Array, given: Int32Array): Groups {
  // Replace each parent with its component's number. A parent precedes its children, so it has been
  // replaced by the time that they read it.
  let count = 0;
  for (let v = 0; v < parent.length; v++) {
    parent[v] = given[v] !== FREE ? -1 : parent[v] === v ? count++ : parent[parent[v]];
  }
  return groupByKey(parent, count);
}

export function findStructure(graph: FactorGraph, given: Int32Array): Structure {
  const scope = new Scope(graph, given);
  const members = scope.variables;
  const survey = startSurvey(graph.variables);
  surveyFactors(graph, scope, survey);
  surveyTables(graph, scope, survey);
  const { parent, size, degrees, inWideFactor, widest } = survey;
  const { neighbours, coupled } = mergeEdges(graph.variables, listEdges(graph, scope, degrees));
  const general = group(graph.variables.count, (add) => {
    if (widest <= 2 && !coupled.includes(0)) return;
    for (let factor = 0; factor < graph.factors.count; factor++) {
      const width = scope.read(factor);
      if (width < 2 || (width === 2 && coupled[search(neighbours, members[0], members[1])]))
        continue;
      for (let i = 0; i < width; i++) add(members[i], factor);
    }
  });
  const components = findComponents(parent, given);
  return { neighbours, coupled, general, inWideFactor, components, size };
}
