// Decides whether a component is cheap to solve exactly by variable elimination, and in which
// order. The variable with the fewest neighbours goes first. Each needs a table over itself and its
// separator (the neighbours that remain), and eliminating it connects those to each other with fill
// edges. A tree needs only tables of two variables.
import type { FactorGraph } from '../factor-graph.js';
import { GrowingArray } from '#base/threads';
import { search } from './groups.js';
import { WIDEST_TABLE, type Structure } from './structure.js';

/** Give up on a component after this many fill edges, so that a large lattice fails fast. */
const MOST_FILL = 20_000;

/** The most table entries for one component, or 8 for each unit of its size if that is more. */
const ENTRIES_ALLOWED = 2 ** 22;

export class Elimination {
  /**
   * In a solvable component, variable v's separator starts at `separatorAt[v]`, and ends with -1.
   */
  readonly separators = new GrowingArray(Int32Array);
  readonly separatorAt: Int32Array;
  /** By variable: the neighbours that it has gained, minus those that it has lost. */
  private readonly gained: Int32Array;
  /** By variable: its position in the order of elimination, from 1; or 0 while it remains. */
  private readonly turn: Int32Array;
  /** The current component's variables, in the order of elimination. */
  private readonly sequence: Int32Array;
  private readonly entries: Float64Array;
  /**
   * By degree: a cursor that moves down through `members`, looking for variables of that degree.
   */
  private readonly unseen = new Int32Array(WIDEST_TABLE);
  /** By degree: variables whose degree changed to it. An entry that is out of date is skipped. */
  private readonly queues = Array.from({ length: WIDEST_TABLE }, (): number[] => []);
  private readonly fill = new Map<number, Set<number>>();
  private fillCount = 0;

  constructor(
    private readonly graph: FactorGraph,
    private readonly structure: Structure,
  ) {
    const { count } = graph.variables;
    this.separatorAt = new Int32Array(count);
    this.gained = new Int32Array(count);
    this.turn = new Int32Array(count);
    this.sequence = new Int32Array(count);
    this.entries = new Float64Array(count);
  }

  /**
   * The component is `members` from `first` up to `end`. If solving it exactly takes at most
   * `effort` times the work of a Gibbs sweep, sorts that range into the order of elimination and
   * returns true.
   */
  order(members: Int32Array, first: number, end: number, effort: number): boolean {
    const { neighbours, inWideFactor, size } = this.structure;
    const { sequence, queues } = this;
    const count = end - first;
    let sweep = 0;
    for (let i = first; i < end; i++) {
      if (inWideFactor[members[i]]) return false;
      sweep += size[members[i]];
    }
    if (count === 1) {
      this.eliminate(members[first]);
      return true;
    }
    this.unseen.fill(first);
    for (let i = first; i < end; i++) {
      const degree = neighbours.start[members[i] + 1] - neighbours.start[members[i]];
      if (degree < WIDEST_TABLE) this.unseen[degree] = i + 1;
    }

    let done = 0;
    let room = Math.min(effort * sweep, Math.max(ENTRIES_ALLOWED, 8 * sweep));
    for (let v; done < count && room >= 0 && this.fillCount <= MOST_FILL;) {
      if ((v = this.takeNext(members, first)) < 0) break;
      sequence[done] = v;
      this.turn[v] = ++done;
      room -= this.eliminate(v);
    }
    if (this.fillCount > 0) this.fill.clear();
    this.fillCount = 0;
    for (let degree = 0; degree < Math.min(count, WIDEST_TABLE); degree++) {
      while (queues[degree].length > 0) queues[degree].pop();
    }

    if (room < 0 || done < count || this.work(count) > effort * sweep) return false;
    for (let i = 0; i < count; i++) members[first + i] = sequence[i];
    return true;
  }

  private degreeOf(v: number): number {
    const { start } = this.structure.neighbours;
    return start[v + 1] - start[v] + this.gained[v];
  }

  private takeNext(members: Int32Array, first: number): number {
    const { queues, unseen, turn } = this;
    for (let degree = 0; degree < WIDEST_TABLE; degree++) {
      while (queues[degree].length > 0 || unseen[degree] > first) {
        const v = queues[degree].pop() ?? members[--unseen[degree]];
        if (turn[v] === 0 && this.degreeOf(v) === degree) return v;
      }
    }
    return -1;
  }

  /** Eliminates a variable, and returns the size of its table. */
  private eliminate(v: number): number {
    const { neighbours } = this.structure;
    const { categories } = this.graph.variables;
    const first = (this.separatorAt[v] = this.separators.extend(this.degreeOf(v) + 1));
    const separator = this.separators.items;
    let end = first;
    for (let i = neighbours.start[v]; i < neighbours.start[v + 1]; i++) {
      if (this.turn[neighbours.items[i]] === 0) separator[end++] = neighbours.items[i];
    }
    if (this.fillCount > 0) {
      for (const u of this.fill.get(v) ?? []) if (this.turn[u] === 0) separator[end++] = u;
    }
    separator[end] = -1;

    let entries = categories[v] || 2;
    for (let i = first; i < end; i++) {
      const u = separator[i];
      entries *= categories[u] || 2;
      this.gained[u]--;
      for (let j = first; j < end; j++)
        if (j !== i && this.connect(u, separator[j])) this.gained[u]++;
      const degree = this.degreeOf(u);
      if (degree < WIDEST_TABLE) this.queues[degree].push(u);
    }
    return (this.entries[v] = entries);
  }

  /** Makes `to` a neighbour of `from`. False if it was one already. */
  private connect(from: number, to: number): boolean {
    if (search(this.structure.neighbours, from, to) >= 0) return false;
    const added = this.fill.get(from) ?? new Set();
    if (added.has(to)) return false;
    this.fill.set(from, added.add(to));
    this.fillCount++;
    return true;
  }

  /**
   * The work of solving: each table is filled, joined to its parent's, and visited once for each of
   * its general factors.
   */
  private work(count: number): number {
    const { general } = this.structure;
    const separator = this.separators.items;
    let work = 0;
    for (let done = 0; done < count; done++) {
      const v = this.sequence[done];
      let parent = -1;
      for (let i = this.separatorAt[v]; separator[i] >= 0; i++) {
        if (parent < 0 || this.turn[separator[i]] < this.turn[parent]) parent = separator[i];
      }
      work += this.entries[v] * (1 + general.start[v + 1] - general.start[v]);
      if (parent >= 0) work += this.entries[parent];
    }
    return work;
  }
}
