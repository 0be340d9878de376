// Shards in one process: the graph is split in memory, and the store is a map.
import { Scope } from '../compile/scope.js';
import { NO_WEIGHT, ROLES, type FactorGraph } from '../factor-graph.js';
import { GraphBuilder } from '../graph-builder.js';
import { givenValues } from '../inference/program.js';
import { observedValues } from '../learning/prepare.js';
import type { Fit } from '../learning/warm-start.js';
import { parseSamplerArgs } from '../sampler-args.js';
import { ShardedInference } from '../shards/inference/sharded-inference.js';
import { ShardedLearning } from '../shards/learning/sharded-learning.js';
import { pack, unpack } from '../shards/packing.js';
import { partition, type Partition } from '../shards/partition/partition.js';

class MemoryStore {
  values = new Map<string, Buffer>();

  async put(name: string, value: object) {
    this.values.set(name, Buffer.concat(pack(value)));
  }

  async get(name: string) {
    const bytes = this.values.get(name)!;
    const buffer = new SharedArrayBuffer(bytes.length);
    new Uint8Array(buffer).set(bytes);
    return unpack<never>(buffer);
  }
}

/** Visits each factor's free variables. Table factors come after the others. */
function forEachScope(graph: FactorGraph, given: Int32Array, visit) {
  const scope = new Scope(graph, given);
  const free = (width: number) => scope.variables.subarray(0, width);
  for (let f = 0; f < graph.factors.count; f++) visit(free(scope.read(f)), f, false);
  for (let f = 0; f < graph.tableFactors.count; f++) visit(free(scope.readTable(f)), f, true);
}

export function outlineOf(graph: FactorGraph, given: Int32Array) {
  const cost = new Float32Array(given.length).fill(1);
  const neighbours = Array.from(given, (): number[] => []);
  forEachScope(graph, given, (free: Int32Array) => {
    for (const v of free) {
      cost[v]++;
      for (const u of free) if (u !== v) neighbours[v].push(u);
    }
  });
  const pairs = Int32Array.from(
    neighbours.flatMap((list, v) => list.sort((a, b) => a - b).flatMap((u) => [v, u])),
  );
  // Blocks may end anywhere.
  const middle = 2 * (pairs.length >> 2);
  return { cost, ties: () => [pairs.subarray(0, middle), pairs.subarray(middle)] };
}

function shardOf(graph: FactorGraph, given: Int32Array, { owner, colour }: Partition, index) {
  const { variables, weights, factors, atoms, tables, tableFactors } = graph;
  const atomsOf = (f: number, column) =>
    column.subarray(factors.atomStart[f], factors.atomStart[f + 1]);
  const variablesOf = (f: number, table: boolean) =>
    table
      ? [tableFactors.first[f], tableFactors.second[f]].filter((v) => v >= 0)
      : atomsOf(f, atoms.variable);
  const member = owner.map((shard) => +(shard === index));
  const own: [number, boolean][] = [];
  forEachScope(graph, given, (free: Int32Array, f: number, table: boolean) => {
    if (!free.some((v) => owner[v] === index)) return;
    own.push([f, table]);
    for (const v of variablesOf(f, table)) member[v] = 1;
  });

  const builder = new GraphBuilder();
  const variableIds = owner.map((_, v) => v).filter((v) => member[v]);
  for (const v of variableIds) {
    const [at, categories] = [variables.truthinessAt[v], variables.categories[v] || undefined];
    member[v] = builder.addVariable({
      categories,
      role: Object.keys(ROLES)[variables.role[v]] as never,
      value: variables.value[v],
      truthiness: at < 0 ? undefined : variables.truthiness.subarray(at, at + (categories ?? 2)),
    });
  }
  const [weightOf, tableOf] = [new Map<number, number>(), new Map<number, number>()];
  const weight = (w: number) => {
    if (w === NO_WEIGHT) return w;
    if (!weightOf.has(w))
      weightOf.set(w, builder.addWeight(weights.initial[w], !!weights.fixed[w]));
    return weightOf.get(w)!;
  };
  for (const [f, table] of own) {
    const local = variablesOf(f, table).map((v) => member[v]);
    if (!table) {
      const [w, equals] = [weight(factors.weight[f]), atomsOf(f, atoms.equals)];
      builder.addFactor(factors.fn[f] as never, w, factors.featureValue[f], local, equals);
      continue;
    }
    const t = tableFactors.table[f];
    const cells = tables.weight.subarray(tables.start[t], tables.start[t + 1]);
    if (!tableOf.has(t)) tableOf.set(t, builder.addTable(cells.map(weight)));
    builder.addTableFactor(tableOf.get(t)!, tableFactors.featureValue[f], local);
  }
  return {
    index,
    variableIds,
    graph: builder.build(),
    weightIds: Int32Array.from(weightOf.keys()),
    owner: variableIds.map((v) => owner[v]),
    colour: variableIds.map((v) => colour[v]),
  };
}

interface Options {
  /** Take each round's steps from the last shard to the first. */
  backwards?: boolean;
  threads?: number;
}

async function runRounds(rounds, graph, given, parts: Partition, options: Options) {
  let round = rounds.first();
  for (; round.shards.length > 0; round = await rounds.next(round)) {
    for (const index of options.backwards ? round.shards.toReversed() : round.shards) {
      const read = async () => shardOf(graph, given, parts, index);
      await rounds.step(round, index, read, { threads: options.threads ?? 1 });
    }
  }
  return round;
}

export async function inferInShards(graph: FactorGraph, shards, args = '', options: Options = {}) {
  const settings = parseSamplerArgs(args).inference;
  const given = givenValues(graph.variables, settings.sampleEvidence);
  const parts = await partition(outlineOf(graph, given), shards);
  const inference = new ShardedInference(new MemoryStore(), parts.cut, settings);
  const { number } = await runRounds(inference, graph, given, parts, options);
  const byVariable: number[][] = [];
  for (let index = 0; index < shards; index++) {
    const { ids, offsets, probabilities } = await inference.marginals(index);
    ids.forEach((id, v) => {
      if (id >= 0) byVariable[id] = [...probabilities.subarray(offsets[v], offsets[v + 1])];
    });
  }
  return { probabilities: byVariable.flat(), cut: parts.cut, rounds: number };
}

export async function learnInShards(
  graph: FactorGraph,
  shards: number,
  args = '',
  { last, ...options }: Options & { last?: Fit } = {},
) {
  const settings = parseSamplerArgs(args).learning;
  const given = observedValues(graph.variables);
  const parts = await partition(outlineOf(graph, given), shards);
  const { count } = graph.weights;
  const learning = new ShardedLearning(new MemoryStore(), parts.cut, settings, count, last);
  const round = await runRounds(learning, graph, given, parts, options);
  const learned = await learning.learned(round, graph.weights);
  return { ...learned, cut: parts.cut, rounds: round.number };
}
