/** Union-find over variables, with each cluster's total cost. A root is its lowest variable. */
export class Clusters {
  private readonly parent: Int32Array;
  /** By root. */
  readonly cost: Float64Array;

  constructor(private readonly costs: Float32Array) {
    this.parent = new Int32Array(costs.length);
    this.cost = new Float64Array(costs.length);
    this.reset();
  }

  /** Puts each variable in a cluster of its own. */
  reset(): void {
    for (let v = 0; v < this.parent.length; v++) this.parent[v] = v;
    this.cost.set(this.costs);
  }

  root(v: number): number {
    const { parent } = this;
    while (parent[v] !== v) v = parent[v] = parent[parent[v]];
    return v;
  }

  /** Joins two variables' clusters, unless they would cost more than `most` together. */
  join(v: number, u: number, most = Infinity): void {
    const [a, b] = [this.root(v), this.root(u)];
    const cost = this.cost[a] + this.cost[b];
    if (a === b || cost > most) return;
    this.parent[Math.max(a, b)] = Math.min(a, b);
    this.cost[Math.min(a, b)] = cost;
  }
}
