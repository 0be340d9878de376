/** How threads share the model and the data. */
export interface Replication {
  /**
   * How many copies of the model there are: one, on one thread (`single-thread`); one for each
   * thread (`per-core`, the default); one for each group of threads (`per-node`); or one for all
   * threads (`per-machine`, or Hogwild). Threads that share a copy race, so their results vary.
   */
  readonly modelReplication?: 'single-thread' | 'per-core' | 'per-node' | 'per-machine';
  /** Each model sees its own part of the data (the default), or all of it. */
  readonly dataReplication?: 'sharding' | 'full';
  readonly threads?: number;
  /** How many groups `per-node` makes. The default is 2. */
  readonly nodes?: number;
}

/** One thread's work: `count` rows or columns from `first` on, wrapping around after the last. */
export interface Shard {
  readonly replica: number;
  /** How many threads work on that replica. */
  readonly sharers: number;
  readonly first: number;
  readonly count: number;
}

export interface Plan {
  readonly replicas: number;
  /** How many times an epoch visits each row or column. */
  readonly visits: number;
  readonly shards: readonly Shard[];
}

/** Where part number `part` starts, when `total` is split into `parts` equal parts. */
function cut(total: number, part: number, parts: number): number {
  return Math.floor((total * part) / parts);
}

/**
 * Divides `items` rows or columns among threads. Replicas get equal shares, because their models
 * have equal weight in the mean.
 */
export function planShards(
  items: number,
  replication: Replication & { readonly threads: number },
): Plan {
  const { modelReplication = 'per-core', dataReplication, nodes = 2 } = replication;
  const threads = modelReplication === 'single-thread' ? 1 : Math.min(replication.threads, items);
  const replicas = {
    'single-thread': 1,
    'per-core': threads,
    'per-node': Math.min(nodes, threads),
    'per-machine': 1,
  }[modelReplication];
  const full = dataReplication === 'full';
  const shards: Shard[] = [];
  for (let replica = 0; replica < replicas; replica++) {
    const sharers = cut(threads, replica + 1, replicas) - cut(threads, replica, replicas);
    // Even replicas that see all the data start at different places, or they would be identical.
    const start = cut(items, replica, replicas);
    const size = full ? items : cut(items, replica + 1, replicas) - start;
    for (let sharer = 0; sharer < sharers; sharer++) {
      const [from, to] = [cut(size, sharer, sharers), cut(size, sharer + 1, sharers)];
      shards.push({ replica, sharers, first: (start + from) % items, count: to - from });
    }
  }
  return { replicas, visits: full ? replicas : 1, shards };
}

/** Sets `model` to the replicas' mean. A weight on which all agree keeps its exact value. */
export function averageInto(replicas: readonly Float64Array[], model: Float64Array): void {
  for (let at = 0; at < model.length; at++) {
    const first = replicas[0][at];
    let others = 0;
    for (let replica = 1; replica < replicas.length; replica++) {
      if (replicas[replica][at] !== first) others += replicas[replica][at] - first;
    }
    model[at] = first + others / replicas.length;
  }
}
