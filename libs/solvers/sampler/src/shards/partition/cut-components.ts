// A streaming, multilevel partitioner for the components that are too large for one shard. It makes
// passes over their ties (edges), and holds only a few numbers for each variable. Neighbours are
// merged into ever larger clusters, until the graph of clusters fits in memory. Parts are grown
// over that graph. Then single variables move to the part that has most of their neighbours.
import type { Clusters } from './clusters.js';
import { forEachNeighbourhood, forEachTie, type Outline } from './outline.js';

const CLUSTERS_PER_PART = 48;
const MOST_CLUSTERS = 2048;
/** The factor by which clusters may grow in one pass. Slow growth keeps them compact. */
const GROWTH = 3;
const SMOOTHING_PASSES = 4;
/** The fraction by which smoothing may take a part's cost away from the mean. */
const IMBALANCE = 0.05;

/** In `part`: the variable's component stays whole. */
export const WHOLE = -1;

interface CoarseGraph {
  readonly cost: number[];
  /** By cluster: how many ties lead to each other one. */
  readonly ties: Map<number, number>[];
}

/** Merges variables into clusters, and leaves each variable's cluster in `part`. */
async function coarsen(
  outline: Outline,
  clusters: Clusters,
  part: Int32Array,
  least: number,
  most: number,
): Promise<CoarseGraph> {
  clusters.reset();
  const levels = Math.floor(Math.log(most / least) / Math.log(GROWTH));
  for (let level = levels; level >= 0; level--) {
    const limit = most / GROWTH ** level;
    await forEachTie(outline, (v, u) => {
      if (v < u && part[v] !== WHOLE) clusters.join(v, u, limit);
    });
  }
  // A small cluster whose neighbours were all full may join one anyway, up to twice the limit.
  const scrap = most / 4;
  await forEachTie(outline, (v, u) => {
    if (part[v] !== WHOLE && clusters.cost[clusters.root(v)] < scrap) clusters.join(v, u, 2 * most);
  });
  const cost: number[] = [];
  // Small clusters that remain, such as a hub's leaves, are bundled, to bound their number.
  for (let v = 0, bundle = -1; v < part.length; v++) {
    if (part[v] === WHOLE) continue;
    const root = clusters.root(v);
    const own = clusters.cost[root];
    if (root !== v) part[v] = part[root];
    else if (own >= scrap) part[v] = cost.push(own) - 1;
    else {
      if (bundle < 0 || cost[bundle] + own > most) bundle = cost.push(0) - 1;
      cost[(part[v] = bundle)] += own;
    }
  }
  const ties = cost.map(() => new Map<number, number>());
  await forEachTie(outline, (v, u) => {
    if (part[v] !== part[u]) ties[part[v]].set(part[u], (ties[part[v]].get(part[u]) ?? 0) + 1);
  });
  return { cost, ties };
}

/**
 * By cluster: its part. Each part starts at the remaining cluster with the fewest ties for its
 * cost. It then adds, one by one, the cluster with the largest share of its ties inside the part.
 */
function growParts({ cost, ties }: CoarseGraph, parts: number, total: number): Int32Array {
  const partOf = new Int32Array(cost.length).fill(parts - 1);
  const left = new Set(cost.keys());
  const open = ties.map((others) => [...others.values()].reduce((sum, count) => sum + count, 0));
  for (let part = 0; part < parts - 1; part++) {
    const inside = new Float64Array(cost.length);
    const appeal = (c: number): number =>
      inside[c] > 0 ? inside[c] / (inside[c] + open[c]) : -open[c] / cost[c];
    const wanted = total / (parts - part);
    for (let taken = 0; left.size > 0;) {
      let best = -1;
      for (const c of left) if (best < 0 || appeal(c) > appeal(best)) best = c;
      if (taken > 0 && taken + cost[best] / 2 > wanted) break;
      left.delete(best);
      partOf[best] = part;
      taken += cost[best];
      total -= cost[best];
      for (const [other, count] of ties[best]) {
        inside[other] += count;
        open[other] -= count;
      }
    }
  }
  return partOf;
}

/**
 * Moves each variable to the part with most of its neighbours. It moves on a draw too, which leaves
 * the cut's size unchanged but rounds off corners.
 */
async function smooth(outline: Outline, part: Int32Array, loads: Float64Array): Promise<void> {
  const mean = loads.reduce((sum, load) => sum + load) / loads.length;
  const votes = new Int32Array(loads.length);
  await forEachNeighbourhood(outline, (v, neighbours) => {
    const [from, cost] = [part[v], outline.cost[v]];
    if (from === WHOLE || loads[from] - cost < (1 - IMBALANCE) * mean) return;
    for (const u of neighbours) votes[part[u]]++;
    let to = from;
    for (const u of neighbours) {
      const fits = loads[part[u]] + cost <= (1 + IMBALANCE) * mean;
      if (part[u] !== from && fits && votes[part[u]] >= votes[to]) to = part[u];
    }
    for (const u of neighbours) votes[part[u]] = 0;
    part[v] = to;
    loads[from] -= cost;
    loads[to] += cost;
  });
}

/**
 * Assigns each variable that is not WHOLE in `part` to one of `parts` parts. Returns their costs.
 */
export async function cutComponents(
  outline: Outline,
  clusters: Clusters,
  part: Int32Array,
  parts: number,
): Promise<Float64Array> {
  let [total, count] = [0, 0];
  for (let v = 0; v < part.length; v++) {
    if (part[v] === WHOLE) continue;
    total += outline.cost[v];
    count++;
  }
  const most = total / Math.min(CLUSTERS_PER_PART * parts, MOST_CLUSTERS);
  const coarse = await coarsen(outline, clusters, part, (2 * total) / count, most);
  const partOf = growParts(coarse, parts, total);
  const loads = new Float64Array(parts);
  for (let v = 0; v < part.length; v++) {
    if (part[v] !== WHOLE) loads[(part[v] = partOf[part[v]])] += outline.cost[v];
  }
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++) await smooth(outline, part, loads);
  return loads;
}
