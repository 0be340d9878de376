import type { FactorGraph } from '../factor-graph.js';

/** Marks a variable whose value is not given. */
export const FREE = -1;

/** Reads a factor's scope: its free variables, each once. */
export class Scope {
  /** The scope that was last read is at the start of this array. */
  readonly variables: Int32Array;
  private readonly seen: Uint8Array;
  private readonly atomStart: Uint32Array;
  private readonly atomVariable: Uint32Array;

  constructor(
    private readonly graph: FactorGraph,
    private readonly given: Int32Array,
  ) {
    this.variables = new Int32Array(graph.variables.count);
    this.seen = new Uint8Array(graph.variables.count);
    this.atomStart = graph.factors.atomStart;
    this.atomVariable = graph.atoms.variable;
  }

  /** Reads a factor's scope into `variables`, and returns its size. */
  read(factor: number): number {
    const first = this.atomStart[factor];
    const end = this.atomStart[factor + 1];
    if (end - first > 2) return this.readMany(first, end);
    return this.readTwo(this.atomVariable[first], this.atomVariable[end - 1]);
  }

  readTable(tableFactor: number): number {
    const { first, second } = this.graph.tableFactors;
    const other = second[tableFactor];
    return this.readTwo(first[tableFactor], other < 0 ? first[tableFactor] : other);
  }

  private readTwo(a: number, b: number): number {
    let size = 0;
    if (this.given[a] === FREE) this.variables[size++] = a;
    if (b !== a && this.given[b] === FREE) this.variables[size++] = b;
    return size;
  }

  private readMany(first: number, end: number): number {
    const { variables, seen } = this;
    let size = 0;
    for (let atom = first; atom < end; atom++) {
      const variable = this.atomVariable[atom];
      if (this.given[variable] !== FREE || seen[variable]) continue;
      seen[variable] = 1;
      variables[size++] = variable;
    }
    for (let i = 0; i < size; i++) seen[variables[i]] = 0;
    return size;
  }
}
