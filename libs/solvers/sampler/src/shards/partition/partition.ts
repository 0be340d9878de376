import { Clusters } from './clusters.js';
import { cutComponents, WHOLE } from './cut-components.js';
import { forEachNeighbourhood, forEachTie, type Outline } from './outline.js';

/** A component is not cut unless it exceeds this many fair shares, as it may be solved exactly. */
const MOST_SHARES = 1.25;
/**
 * Small components go to each shard in about this many runs, so that the shards' data are alike.
 */
const RUNS_PER_SHARD = 256;

/** A summary of a partition, as plain JSON. */
export interface Cut {
  readonly shards: number;
  /** How many variables are in cut components, and how many have a neighbour in another shard. */
  readonly divided: number;
  readonly boundary: number;
  readonly colours: number;
}

export interface Partition {
  readonly cut: Cut;
  /** By variable: its shard. */
  readonly owner: Int32Array;
  /** By variable. Neighbours in different shards have different colours. */
  readonly colour: Uint16Array;
}

function lightest(loads: Float64Array): number {
  return loads.indexOf(Math.min(...loads));
}

/**
 * Replaces each variable's part, or WHOLE, with its shard. The costliest parts and components go
 * first, each to the shard with the least load.
 */
function pack(
  components: Clusters,
  part: Int32Array,
  partCosts: Float64Array,
  shards: number,
  share: number,
): void {
  const loads = new Float64Array(shards);
  const run = share / RUNS_PER_SHARD;
  const large = [...partCosts].map((cost, index) => ({ cost, key: -1 - index }));
  for (let v = 0; v < part.length; v++) {
    const cost = components.cost[v];
    if (part[v] === WHOLE && components.root(v) === v && cost > run) large.push({ cost, key: v });
  }
  const placed = new Map<number, number>();
  for (const { cost, key } of large.sort((a, b) => b.cost - a.cost)) {
    const shard = lightest(loads);
    placed.set(key, shard);
    loads[shard] += cost;
  }
  for (let v = 0, shard = 0, room = 0; v < part.length; v++) {
    const root = components.root(v);
    if (part[v] !== WHOLE) part[v] = placed.get(-1 - part[v])!;
    else if (root !== v) part[v] = part[root];
    else if (components.cost[v] > run) part[v] = placed.get(v)!;
    else {
      if (room <= 0) [shard, room] = [lightest(loads), run];
      loads[(part[v] = shard)] += components.cost[v];
      room -= components.cost[v];
    }
  }
}

async function colourBoundary(
  outline: Outline,
  owner: Int32Array,
  colour: Uint16Array,
): Promise<Pick<Cut, 'boundary' | 'colours'>> {
  const takenFor = new Int32Array(2 ** 16).fill(-1);
  let [boundary, colours] = [0, 0];
  await forEachNeighbourhood(outline, (v, neighbours) => {
    if (neighbours.every((u) => owner[u] === owner[v])) return;
    for (const u of neighbours) if (u < v && owner[u] !== owner[v]) takenFor[colour[u]] = v;
    while (takenFor[colour[v]] === v) colour[v]++;
    colours = Math.max(colours, colour[v] + 1);
    boundary++;
  });
  return { boundary, colours };
}

/** Divides a graph's variables into shards of similar cost. It cuts only oversized components. */
export async function partition(outline: Outline, shards: number): Promise<Partition> {
  const { cost } = outline;
  const share = cost.reduce((sum, each) => sum + each, 0) / shards;
  const clusters = new Clusters(cost);
  const findComponents = (): Promise<void> => forEachTie(outline, (v, u) => clusters.join(v, u));
  await findComponents();

  const owner = new Int32Array(cost.length).fill(WHOLE);
  let [divided, dividedCost] = [0, 0];
  for (let v = 0; v < cost.length; v++) {
    const whole = clusters.cost[clusters.root(v)];
    if (whole <= MOST_SHARES * share || whole === cost[v]) continue;
    owner[v] = 0;
    divided++;
    dividedCost += cost[v];
  }
  const colour = new Uint16Array(cost.length);
  if (divided === 0) {
    pack(clusters, owner, new Float64Array(), shards, share);
    return { cut: { shards, divided, boundary: 0, colours: 0 }, owner, colour };
  }
  const parts = Math.min(shards, Math.ceil(dividedCost / share));
  const partCosts = await cutComponents(outline, clusters, owner, parts);
  // Cutting has overwritten `clusters`, so find the components again.
  await findComponents();
  pack(clusters, owner, partCosts, shards, share);
  const cut = { shards, divided, ...(await colourBoundary(outline, owner, colour)) };
  return { cut, owner, colour };
}
