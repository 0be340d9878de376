/** How threads share the model and the data. */
export interface Replication {
  /**
   * One thread; a model for each thread (the default); one for each node, a group of threads; or
   * one for all (Hogwild). Threads that share a model race for it, so their results vary.
   */
  readonly modelReplication?: 'single-thread' | 'per-core' | 'per-node' | 'per-machine';
  /** Each model sees its own part of the data (the default), or all of it. */
  readonly dataReplication?: 'sharding' | 'full';
  readonly threads?: number;
  /** How many groups `per-node` makes. The default is 2. */
  readonly nodes?: number;
}

/** One thread's work: `count` rows or columns from `first` on, going round after the last. */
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

/** Where the `part`th of `parts` even parts starts. */
function cut(total: number, part: number, parts: number): number {
  return Math.floor((total * part) / parts);
}

/** Deals `items` rows or columns to replicas, evenly, as their models count alike in a mean. */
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
    // Replicas of all the data start at different places too, or they would be the same.
    const start = cut(items, replica, replicas);
    const size = full ? items : cut(items, replica + 1, replicas) - start;
    for (let sharer = 0; sharer < sharers; sharer++) {
      const [from, to] = [cut(size, sharer, sharers), cut(size, sharer + 1, sharers)];
      shards.push({ replica, sharers, first: (start + from) % items, count: to - from });
    }
  }
  return { replicas, visits: full ? replicas : 1, shards };
}

/** Sets `model` to the replicas' mean. What none of them changed stays as it is, to the bit. */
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
