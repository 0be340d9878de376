import type { Layout } from '../compile/layout.js';
import type { FactorGraph } from '../factor-graph.js';
import { withThreadLimit, type Control } from '../sampler.js';

/**
 * One shard's part of a graph: the variables that it owns, the factors of those that are free, and
 * those factors' other variables. A free variable that another shard owns is a ghost, whose values
 * come from that shard.
 */
export interface Shard {
  readonly index: number;
  readonly graph: FactorGraph;
  /** By variable: its id in the whole graph. They ascend. */
  readonly variableIds: Int32Array;
  /** By weight: its id in the whole graph. They are in any order. */
  readonly weightIds: Int32Array;
  /** By variable, as in `Partition`. */
  readonly owner: Int32Array;
  readonly colour: Int32Array;
}

/** Keeps all state between steps. Values are JSON that may contain typed arrays. */
export interface ShardStore {
  /** The arrays come back in shared memory. */
  get<Value>(name: string): Promise<Value>;
  put(name: string, value: object): Promise<void>;
}

/** One round of work, as plain JSON. Its shards' steps may run in any order, or in parallel. */
export interface Round {
  readonly number: number;
  /** The shards that have a step in this round. If there are none, the work is done. */
  readonly shards: readonly number[];
  /** Roughly what fraction of the work is done. */
  readonly fraction: number;
}

/**
 * Learning or inference in rounds. The caller must commit what each call puts in the store
 * atomically. Then any process can retry any call, and gets exactly the same result.
 */
export interface Rounds<Kind extends Round> {
  first(): Kind;
  /** Runs one shard's step. `read` is called only in the first round. */
  step(round: Kind, shard: number, read: () => Promise<Shard>, control: Control): Promise<void>;
  /** The next round. Call it once all the steps of `round` are done. */
  next(round: Kind): Promise<Kind>;
}

export const everyShard = (shards: number): number[] => [...Array(shards).keys()];

/** The settings with this shard's own seed, so that shards draw independent random numbers. */
export function withShardSeed<Settings extends { readonly seed: number }>(
  settings: Settings,
  index: number,
): Settings {
  return { ...settings, seed: settings.seed + 2 ** 32 * (index + 1) };
}

/**
 * Less work than this, in visits to variables and factors, runs on the calling thread. It takes a
 * fraction of a second there, where V8 has optimised the code, and several times that on a new one.
 */
const LITTLE_WORK = 10_000_000;

export function controlFor(work: number, control: Control, threads: number): Control {
  return { ...withThreadLimit(control, threads), blocking: work < LITTLE_WORK };
}

export function sizeOf({ variables, atoms, tables, tableFactors }: FactorGraph): number {
  const entries = tableFactors.table.reduce(
    (sum, table) => sum + tables.start[table + 1] - tables.start[table],
    0,
  );
  return variables.count + atoms.variable.length + entries;
}

function emptied<Columns extends object>(columns: Columns): Columns {
  const entries = Object.entries(columns).map(([name, column]: [string, Int32Array | number]) => [
    name,
    typeof column === 'number' ? 0 : column.slice(0, 0),
  ]);
  return Object.fromEntries(entries) as Columns;
}

/**
 * A layout fit for the store: without its WebAssembly memory, and without the factors unless
 * general ones still need them.
 */
export function storable(layout: Layout): Layout {
  const { variables, weights, factors, atoms, tables, tableFactors } = layout.graph;
  const graph = {
    variables,
    weights: emptied(weights),
    tables: emptied(tables),
    tableFactors: emptied(tableFactors),
    ...(layout.general.items.length > 0
      ? { factors, atoms }
      : { factors: emptied(factors), atoms: emptied(atoms) }),
  };
  return { ...layout, graph, memory: undefined };
}
