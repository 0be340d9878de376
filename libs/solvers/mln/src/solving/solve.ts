// Splits a network into components, and solves them on threads. Each run has its own random stream,
// so the answer does not depend on the number of threads.
import { Random } from '#base/random';
import {
  sharedArray,
  type ArrayType,
  type Kernel,
  type NumberArray,
  type Pool,
} from '#base/threads';
import { PartExtractor, findComponents, partAt, type Components } from './components.js';
import { exactMarginals, exactWorld } from './enumerate.js';
import { maxWalkSat } from './max-walk-sat.js';
import { mcSat } from './mc-sat.js';
import { HARD, blockCount, FREE, literalsOf, membersOf, score, type Network } from './network.js';
import { satisfy, type Contradiction } from './satisfy.js';

export type Goal = 'map' | 'marginal';

export interface Settings {
  readonly seed: number;
  readonly threads: number;
  /** A time as `Date.now()` gives it, or Infinity. */
  readonly deadline: number;
  /** MaxWalkSAT's flips for each atom, in each run. */
  readonly flips?: number;
  /** MC-SAT's steps, in all runs together. */
  readonly samples?: number;
  /** Leave even small components to MaxWalkSAT or MC-SAT. */
  readonly neverEnumerate?: boolean;
}

export interface Solved {
  /** Each atom's probability, or its value in the best world. */
  readonly values: Float64Array;
  /** Whether every component was enumerated. */
  readonly exact: boolean;
  /** Whether the deadline cut a run short. */
  readonly timedOut: boolean;
  /** The largest standard error of a marginal, estimated from the differences between runs. */
  readonly error: number;
}

/** The components from `first` up to `end`: one run of a large one, or all runs of small ones. */
interface Task {
  readonly first: number;
  readonly end: number;
  readonly run?: number;
}

export interface Shared {
  readonly goal: Goal;
  readonly network: Network;
  readonly start: Uint8Array;
  readonly components: Components;
  readonly tasks: readonly Task[];
  readonly seed: number;
  /** The steps that enumeration may take for each unit of a component's size. */
  readonly exactPerSize: number;
  /** The length of one run: flips for each atom (`map`), or steps (`marginal`). */
  readonly effort: number;
  readonly deadline: number;
  /** A run's time limit, for each unit of its component's size. */
  readonly millisecondsPerSize: number;
  /** Each run's answer, at `run * atoms + atom`. */
  readonly values: Float64Array;
  /** Each run's cost, at `run * components.count + component`. */
  readonly costs: Float64Array;
  readonly flags: Uint8Array;
}

const RUNS = { map: 2, marginal: 4 };
const [INEXACT, TIMED_OUT] = [0, 1];
const EXACT_BUDGET = 4_000_000;
const MOST_EXACT_ATOMS = 256;
const SMALL_TASK = 400;

function sizeOf({ atoms, clauses }: Components, component: number): number {
  const count = (starts: Int32Array): number => starts[component + 1] - starts[component];
  return count(atoms.starts) + count(clauses.starts);
}

/**
 * Whether enumeration may fit the budget. Hard clauses can rule out most worlds, so a network that
 * has some may be far larger.
 */
function mayEnumerate(network: Network, budget: number): boolean {
  let bits = network.atoms - network.blockAtoms.length;
  for (let block = 0; block < blockCount(network); block++) {
    bits += Math.log2(membersOf(network, block).length);
  }
  const most = Math.log2(budget / (network.atoms + 1)) * (network.weights.includes(HARD) ? 2.5 : 1);
  return bits <= most && network.atoms <= MOST_EXACT_ATOMS;
}

export function createKernel(shared: Shared): Kernel {
  const { goal, network, components, effort, deadline, values, costs, flags } = shared;
  const extractor = new PartExtractor(network, shared.start);

  function solveComponent(component: number, runs: readonly number[]): void {
    const part = partAt(components, component);
    const piece = extractor.cut(part);
    const size = sizeOf(components, component);
    const budget =
      Math.min(shared.exactPerSize * size, EXACT_BUDGET) / (Date.now() > deadline ? 100 : 1);
    const solveExactly = goal === 'map' ? exactWorld : exactMarginals;
    const exact = mayEnumerate(piece, budget) ? solveExactly(piece, budget) : undefined;
    const allowed = Math.max(1e-3, shared.millisecondsPerSize * size);

    function search(run: number): Uint8Array | Float64Array {
      flags[INEXACT] = 1;
      const start = Uint8Array.from(part.atoms, (atom) => shared.start[atom]);
      const random = new Random(shared.seed, component, run);
      const steps = goal === 'map' ? effort * piece.atoms : effort;
      const began = Date.now();
      const progress = (taken: number): number => {
        if (deadline === Infinity) return taken / steps;
        const now = Date.now();
        const used = now >= deadline ? 1 : (now - began) / Math.min(allowed, deadline - began);
        if (used >= 1 && taken < steps) flags[TIMED_OUT] = 1;
        return Math.max(used, taken / steps);
      };
      if (goal === 'marginal') return mcSat(piece, start, random, progress);
      const world = maxWalkSat(piece, start, random, progress);
      costs[run * components.count + component] = score(piece, world).cost;
      return world;
    }

    for (const run of runs) {
      const found = exact ?? search(run);
      part.atoms.forEach((atom, at) => (values[run * network.atoms + atom] = found[at]));
    }
  }

  const allRuns = [...Array(RUNS[goal]).keys()];
  return (chunk) => {
    const { first, end, run } = shared.tasks[chunk];
    for (let component = first; component < end; component++) {
      if (isLone(components, component)) continue;
      solveComponent(component, run === undefined ? allRuns : [run]);
    }
  };
}

function isLone({ atoms, blocks }: Components, component: number): boolean {
  const inBlock = blocks.starts[component + 1] > blocks.starts[component];
  return atoms.starts[component + 1] - atoms.starts[component] === 1 && !inBlock;
}

/** The log odds of an atom that is a component by itself, as most of a knowledge base's are. */
function loneOdds(network: Network, { atoms, clauses }: Components, component: number): number {
  const atom = atoms.items[atoms.starts[component]];
  let odds = 0;
  for (let at = clauses.starts[component]; at < clauses.starts[component + 1]; at++) {
    const clause = clauses.items[at];
    odds += network.weights[clause] * (literalsOf(network, clause).includes(2 * atom) ? 1 : -1);
  }
  return odds;
}

/** Groups components into tasks. The largest go first, so that the threads finish together. */
function planTasks(components: Components, runs: number): { tasks: Task[]; size: number } {
  const large: Task[] = [];
  const small: Task[] = [];
  let [first, batched, size] = [0, 0, 0];
  for (let component = 0; component < components.count; component++) {
    const end = component + 1;
    const own = isLone(components, component) ? 0 : sizeOf(components, component);
    const isLarge =
      components.atoms.starts[end] - components.atoms.starts[component] > MOST_EXACT_ATOMS;
    size += own;
    if (isLarge) for (let run = 0; run < runs; run++) large.push({ first: component, end, run });
    else batched += own;
    if (!isLarge && batched < SMALL_TASK && end < components.count) continue;
    if (batched > 0) small.push({ first, end: isLarge ? component : end });
    [first, batched] = [end, 0];
  }
  large.sort((a, b) => sizeOf(components, b.first) - sizeOf(components, a.first));
  return { tasks: [...large, ...small], size };
}

/** Copies the typed arrays among an object's fields into shared memory. */
function shareFields<Fields extends object>(fields: Fields): Fields {
  const entries = Object.entries(fields).map(([name, field]: [string, unknown]) => {
    if (typeof field !== 'object' || field === null) return [name, field];
    if (!ArrayBuffer.isView(field)) return [name, shareFields(field)];
    const array = field as NumberArray;
    const copy = sharedArray(array.constructor as unknown as ArrayType<NumberArray>, array.length);
    copy.set(array);
    return [name, copy];
  });
  return Object.fromEntries(entries) as Fields;
}

/** The default length of a run. Small problems get longer runs, since those are cheap. */
function defaultEffort(goal: Goal, size: number): number {
  const [least, most] = goal === 'map' ? [100, 2000] : [250, 10_000];
  return Math.round(Math.min(most, Math.max(least, 1e7 / size)));
}

export function solve(
  network: Network,
  goal: Goal,
  settings: Settings,
  pool: Pool<Shared>,
): Solved | Contradiction {
  const { seed, deadline, flips, samples, neverEnumerate } = settings;
  const solution = satisfy(network, seed, deadline);
  if ('proved' in solution) return solution;
  const { world, settled } = solution;
  const components = findComponents(network, settled);
  const runs = RUNS[goal];
  const { tasks, size } = planTasks(components, runs);
  const threads = Math.max(1, Math.min(settings.threads, tasks.length));
  const shared: Shared = {
    ...shareFields({ network, start: world, components }),
    ...{ goal, tasks, seed, deadline },
    // Enumeration may take a few times as long as a search would.
    exactPerSize: neverEnumerate ? 0 : 25 * runs * defaultEffort(goal, size),
    effort: (goal === 'map' ? flips : samples && samples / runs) ?? defaultEffort(goal, size),
    millisecondsPerSize: ((deadline - Date.now()) * threads) / (runs * size),
    values: sharedArray(Float64Array, runs * network.atoms),
    costs: sharedArray(Float64Array, runs * components.count),
    flags: sharedArray(Uint8Array, 2),
  };
  pool.share(shared, threads)(0, tasks.length, 0);

  const values = Float64Array.from(settled, (value) => (value === FREE ? 0 : value));
  let error = 0;
  for (let component = 0; component < components.count; component++) {
    const { starts, items } = components.atoms;
    if (isLone(components, component)) {
      const odds = loneOdds(network, components, component);
      values[items[starts[component]]] =
        goal === 'map' ? Number(odds > 0) : 1 / (1 + Math.exp(-odds));
      continue;
    }
    const costOf = (run: number): number => shared.costs[run * components.count + component];
    let best = 0;
    for (let run = 1; run < runs; run++) if (costOf(run) < costOf(best)) best = run;
    for (let at = starts[component]; at < starts[component + 1]; at++) {
      const atom = items[at];
      let [sum, squares] = [0, 0];
      for (let run = 0; run < runs; run++) {
        const value = shared.values[run * network.atoms + atom];
        sum += value;
        squares += value ** 2;
      }
      values[atom] = goal === 'map' ? shared.values[best * network.atoms + atom] : sum / runs;
      error = Math.max(error, (squares - sum ** 2 / runs) / (runs * (runs - 1)));
    }
  }
  const [inexact, timedOut] = shared.flags;
  return { values, exact: !inexact, timedOut: Boolean(timedOut), error: Math.sqrt(error) };
}
