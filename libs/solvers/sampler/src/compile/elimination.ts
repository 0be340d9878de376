// Decides whether a component is cheap to solve exactly. Variables are eliminated one by one,
// fewest neighbours first. Each needs a table over itself and its separator (the neighbours that
// remain), and leaves those joined to each other. A tree needs only tables of two variables.
import type { FactorGraph } from '../factor-graph.js';
import { GrowingArray } from '../growing-array.js';
import { search } from './groups.js';
import { WIDEST_TABLE, type Structure } from './structure.js';

/** Past this many new edges a component is given up, so that a large lattice fails fast. */
const MOST_FILL = 20_000;

/** The table entries that any component may have; a large one may have 8 per unit of size. */
const ENTRIES_ALLOWED = 2 ** 22;

export class Elimination {
  /** A solvable component's variable v has its separator at `separatorAt[v]`, ended by -1. */
  readonly separators = new GrowingArray(Int32Array);
  readonly separatorAt: Int32Array;
  /** Neighbours that the variable has gained, less those it has lost. */
  private readonly gained: Int32Array;
  /** When the variable was eliminated, from 1; 0 while it remains. */
  private readonly turn: Int32Array;
  /** The present component's variables, as they were eliminated. */
  private readonly sequence: Int32Array;
  private readonly entries: Float64Array;
  /** By degree: the members before this one are yet to be searched for a variable that has it. */
  private readonly unseen = new Int32Array(WIDEST_TABLE);
  /** Variables by the degree that they changed to. One that has changed again is passed over. */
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
   * The component is `members` from `first` up to `end`. If solving it takes at most `effort` times
   * the work of a Gibbs sweep, puts them in their order of elimination and returns true.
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

  /** Returns the size of the variable's table. */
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

  /** Each table is filled, joined to its parent's, and visited by its general factors. */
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
