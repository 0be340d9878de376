import type { Layout } from '../compile/layout.js';
import type { FactorGraph } from '../factor-graph.js';
import { withThreadLimit, type Control } from '../sampler.js';

/**
 * The variables that a shard owns, the factors of those that are free, and those factors' other
 * variables. A free one of these is a ghost: its values come from its owner.
 */
export interface Shard {
  readonly index: number;
  readonly graph: FactorGraph;
  /** By variable: its number in the whole graph, in rising order. */
  readonly variableIds: Int32Array;
  /** By weight: likewise, in any order. */
  readonly weightIds: Int32Array;
  /** By variable, as in `Partition`. */
  readonly owner: Int32Array;
  readonly colour: Int32Array;
}

/** Where all that outlasts a step is kept. Values are JSON with typed arrays in it. */
export interface ShardStore {
  /** The arrays come back in shared memory. */
  get<Value>(name: string): Promise<Value>;
  put(name: string, value: object): Promise<void>;
}

/** The steps of a round may be taken in any order, or at once. It is plain JSON. */
export interface Round {
  readonly number: number;
  /** Those that have a step to take. With none, the work is done. */
  readonly shards: readonly number[];
  /** How much of the work is behind, roughly. */
  readonly fraction: number;
}

/**
 * Learning or inference in rounds. What a call puts in the store must be kept whole or not at all.
 * Then any call can be made again, by any process, and gives the same bits.
 */
export interface Rounds<Kind extends Round> {
  first(): Kind;
  /** `read` is called in the first round alone. */
  step(round: Kind, shard: number, read: () => Promise<Shard>, control: Control): Promise<void>;
  /** Once all its steps are taken. */
  next(round: Kind): Promise<Kind>;
}

export const everyShard = (shards: number): number[] => [...Array(shards).keys()];

/**
 * Less work than this, in visits to variables and factors, is led by the calling thread. It takes a
 * fraction of a second there, where its code is warm, and several times that on a new one.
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

/** A layout without the factors that have been folded, and without its hold on SIMD memory. */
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
