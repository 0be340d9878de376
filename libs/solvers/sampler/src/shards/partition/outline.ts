/** What partitioning needs to know of a graph. The graph itself need not be in memory. */
export interface Outline {
  /** By variable: roughly the work and the memory that it and its factors take. At least 1. */
  readonly cost: Float32Array;
  /**
   * The edges: pairs of free variables that share a factor, in blocks of flat pairs. Each pair
   * occurs in both orders, and the pairs are sorted. Partitioning reads them about a dozen times.
   */
  ties(): AsyncIterable<Int32Array> | Iterable<Int32Array>;
}

export async function forEachTie(
  outline: Outline,
  visit: (v: number, u: number) => void,
): Promise<void> {
  for await (const pairs of outline.ties()) {
    for (let at = 0; at < pairs.length; at += 2) visit(pairs[at], pairs[at + 1]);
  }
}

/** Visits, in order, each variable that has neighbours. */
export async function forEachNeighbourhood(
  outline: Outline,
  visit: (v: number, neighbours: readonly number[]) => void,
): Promise<void> {
  let [current, neighbours] = [-1, [] as number[]];
  await forEachTie(outline, (v, u) => {
    if (v !== current) {
      if (current >= 0) visit(current, neighbours);
      [current, neighbours] = [v, []];
    }
    neighbours.push(u);
  });
  if (current >= 0) visit(current, neighbours);
}
