// A categorical rule grounds one factor for each category, or pair of categories, and those factors
// repeat the same few tables. Replacing them with table factors shrinks the graph, and lets the
// solvers share work between them.
import { GrowingArray, sharedArray } from '#base/threads';
import { groupByKey } from './compile/groups.js';
import { FACTOR_FUNCTIONS } from './factor-functions.js';
import { NO_WEIGHT, type FactorGraph } from './factor-graph.js';

/** The most tables on the same variables. A factor that fits none of them stays as it is. */
const MOST_ALIKE = 64;
/** A variable's drafts may have this many entries for each of its factors, to bound the memory. */
const ENTRIES_PER_FACTOR = 4;

/** A table being filled, on the variable being visited and on `other` (-1 if there is none). */
interface Draft {
  readonly other: number;
  readonly featureValue: number;
  /** Where its entries start in the scratch array. */
  readonly at: number;
  readonly size: number;
  filled: number;
  next?: Draft;
}

/**
 * Finds runs of consecutive factors with the same owner. A factor's owner is its last variable if a
 * table can replace it, and otherwise -1.
 */
function findRuns({ variables: { categories }, factors, atoms }: FactorGraph): {
  start: Int32Array;
  owner: Int32Array;
} {
  const start = new GrowingArray(Int32Array);
  const owner = new GrowingArray(Int32Array);
  const categorical = FACTOR_FUNCTIONS['and-categorical'];
  for (let f = 0, previous = -1; f < factors.count; f++) {
    const arity = factors.atomStart[f + 1] - factors.atomStart[f];
    const first = atoms.variable[factors.atomStart[f]];
    const last = atoms.variable[factors.atomStart[f + 1] - 1];
    const fits = factors.fn[f] === categorical && (arity === 1 || (arity === 2 && first !== last));
    const own = fits && categories[first] > 0 && categories[last] > 0 ? last | 0 : -1;
    if (own === previous) continue;
    start.push(f);
    owner.push((previous = own));
  }
  start.push(factors.count);
  return { start: start.view(), owner: owner.view() };
}

class Tabulator {
  readonly start = new GrowingArray(Uint32Array);
  readonly weight = new GrowingArray(Int32Array);
  readonly table = new GrowingArray(Uint32Array);
  readonly first = new GrowingArray(Int32Array);
  readonly second = new GrowingArray(Int32Array);
  readonly featureValue = new GrowingArray(Float64Array);
  /** By factor: 1 if a table has replaced it. */
  readonly taken: Uint8Array;
  private readonly byHash = new Map<number, number>();
  /** At `other + 1`: the 1-based index of the first draft on that variable, or 0. */
  private readonly firstDraft: Int32Array;
  /** The factor at each entry of the drafts, or -1. */
  private scratch = new Int32Array(0);

  constructor(private readonly graph: FactorGraph) {
    this.taken = new Uint8Array(graph.factors.count);
    this.firstDraft = new Int32Array(graph.variables.count + 1);
    this.start.push(0);
  }

  visit(v: number, owned: Int32Array): void {
    const { factors, atoms } = this.graph;
    const { categories } = this.graph.variables;
    const room = ENTRIES_PER_FACTOR * owned.length;
    if (room > this.scratch.length) this.scratch = new Int32Array(2 * room);
    const { scratch, firstDraft } = this;
    const drafts: Draft[] = [];
    let used = 0;
    for (let i = 0; i < owned.length; i++) {
      const f = owned[i];
      const atom = factors.atomStart[f];
      const last = factors.atomStart[f + 1] - 1;
      const other = atom === last ? -1 : atoms.variable[atom] | 0;
      const entry = (other < 0 ? 0 : atoms.equals[atom] * categories[v]) + atoms.equals[last];
      const featureValue = factors.featureValue[f];
      let draft = firstDraft[other + 1] > 0 ? drafts[firstDraft[other + 1] - 1] : undefined;
      let passed: Draft | undefined;
      let alike = 0;
      while (draft && (draft.featureValue !== featureValue || scratch[draft.at + entry] >= 0)) {
        passed = draft;
        draft = draft.next;
        alike++;
      }
      if (!draft) {
        const size = categories[v] * (other < 0 ? 1 : categories[other]);
        if (alike === MOST_ALIKE || used + size > room) continue;
        drafts.push((draft = { other, featureValue, at: used, size, filled: 0, next: undefined }));
        scratch.fill(-1, used, (used += size));
        if (passed) passed.next = draft;
        else firstDraft[other + 1] = drafts.length;
      }
      scratch[draft.at + entry] = f;
      draft.filled++;
    }
    for (const draft of drafts) {
      firstDraft[draft.other + 1] = 0;
      if (2 * draft.filled >= draft.size) this.keep(draft, v);
    }
  }

  private keep({ other, featureValue, at, size }: Draft, v: number): void {
    const { scratch, taken } = this;
    const { weight } = this.graph.factors;
    const first = this.weight.extend(size);
    const entries = this.weight.items;
    let hash = size;
    for (let e = 0; e < size; e++) {
      const f = scratch[at + e];
      if (f >= 0) taken[f] = 1;
      entries[first + e] = f < 0 ? NO_WEIGHT : weight[f];
      hash = Math.imul(hash ^ (hash >>> 15) ^ entries[first + e], 0x9e3779b1);
    }
    let table = this.byHash.get(hash >> 8);
    if (table !== undefined && this.matches(table, first, size)) this.weight.length = first;
    else {
      // The key has 24 bits, since a Map holds at most 2²⁴. A collision only duplicates a table.
      this.byHash.set(hash >> 8, (table = this.start.length - 1));
      this.start.push(first + size);
    }
    this.table.push(table);
    this.first.push(other < 0 ? v : other);
    this.second.push(other < 0 ? -1 : v);
    this.featureValue.push(featureValue);
  }

  private matches(table: number, first: number, size: number): boolean {
    const entries = this.weight.items;
    const at = this.start.items[table];
    if (this.start.items[table + 1] - at !== size) return false;
    for (let e = 0; e < size; e++) if (entries[at + e] !== entries[first + e]) return false;
    return true;
  }
}

function otherFactors(
  { factors, atoms }: FactorGraph,
  taken: Uint8Array,
): Pick<FactorGraph, 'factors' | 'atoms'> {
  let count = 0;
  let edges = 0;
  for (let f = taken.indexOf(0); f >= 0; f = taken.indexOf(0, f + 1)) {
    count++;
    edges += factors.atomStart[f + 1] - factors.atomStart[f];
  }
  const fn = sharedArray(Uint8Array, count);
  const weight = sharedArray(Uint32Array, count);
  const featureValue = sharedArray(Float64Array, count);
  const atomStart = sharedArray(Uint32Array, count + 1);
  const variable = sharedArray(Uint32Array, edges);
  const equals = sharedArray(Uint32Array, edges);
  for (let f = 0, to = 0, edge = 0; to < count; f++) {
    if (taken[f]) continue;
    fn[to] = factors.fn[f];
    weight[to] = factors.weight[f];
    featureValue[to] = factors.featureValue[f];
    for (let atom = factors.atomStart[f]; atom < factors.atomStart[f + 1]; atom++, edge++) {
      variable[edge] = atoms.variable[atom];
      equals[edge] = atoms.equals[atom];
    }
    atomStart[++to] = edge;
  }
  return { factors: { count, fn, weight, featureValue, atomStart }, atoms: { variable, equals } };
}

/** An equivalent graph, with table factors in place of the factors that they can replace. */
export function tabulate(graph: FactorGraph): FactorGraph {
  const { variables, factors, tableFactors } = graph;
  if (tableFactors.count > 0 || !factors.fn.includes(FACTOR_FUNCTIONS['and-categorical'])) {
    return graph;
  }
  const runs = findRuns(graph);
  const { start, items } = groupByKey(runs.owner, variables.count);
  const found = new Tabulator(graph);
  const owned = new Int32Array(factors.count);
  for (let v = 0; v < variables.count; v++) {
    let count = 0;
    for (let i = start[v]; i < start[v + 1]; i++) {
      for (let f = runs.start[items[i]]; f < runs.start[items[i] + 1]; f++) owned[count++] = f;
    }
    if (count > 0) found.visit(v, owned.subarray(0, count));
  }
  if (found.table.length === 0) return graph;
  return {
    ...graph,
    ...otherFactors(graph, found.taken),
    tables: { start: found.start.view(), weight: found.weight.view() },
    tableFactors: {
      count: found.table.length,
      table: found.table.view(),
      first: found.first.view(),
      second: found.second.view(),
      featureValue: found.featureValue.view(),
    },
  };
}
