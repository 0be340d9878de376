import type { FactorGraph } from '../factor-graph.js';

/** In an array of given values: this variable's value is not given. */
export const FREE = -1;

/** Reads a factor's scope: its free variables, each once. */
export class Scope {
  /** The first items are the scope that was last read. */
  readonly variables: number[] = [];
  private readonly seenAt: Float64Array;
  private reads = 0;

  constructor(
    private readonly graph: FactorGraph,
    private readonly given: Int32Array,
  ) {
    this.seenAt = new Float64Array(graph.variables.count);
  }

  /** Returns the scope's size. */
  read(factor: number): number {
    const { factors, atoms } = this.graph;
    const now = ++this.reads;
    let size = 0;
    for (let atom = factors.atomStart[factor]; atom < factors.atomStart[factor + 1]; atom++) {
      const variable = atoms.variable[atom];
      if (this.given[variable] !== FREE || this.seenAt[variable] === now) continue;
      this.seenAt[variable] = now;
      this.variables[size++] = variable;
    }
    return size;
  }
}
