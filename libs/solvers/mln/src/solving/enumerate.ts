// Enumerates the worlds that satisfy all constraints, by a depth-first search that backtracks at a
// false hard clause.
import { blocksByAtom, membersOf, occurrences, type Network } from './network.js';

/**
 * Called for each world; returns false to stop. `cost` is correct up to a constant, and `open[c]`
 * is 0 if clause c is false. The arrays are reused from call to call.
 */
export type Visit = (world: Uint8Array, cost: number, open: Int32Array) => boolean;

/**
 * Returns true if it visited every world, and false if a visit or the `budget` of steps stopped it.
 */
export function enumerate(network: Network, budget: number, visit: Visit): boolean {
  const { atoms, clauseStarts, weights } = network;
  const { starts, items } = occurrences(network);
  const blockOf = blocksByAtom(network);
  const world = new Uint8Array(atoms);
  /** How many of each clause's literals are not yet false. */
  const open = clauseStarts.slice(1).map((end, clause) => end - clauseStarts[clause]);
  // Each choice is one atom, or the atoms of one block.
  const choices: Int32Array[] = [];
  for (let atom = 0; atom < atoms; atom++) {
    const members = blockOf[atom] < 0 ? Int32Array.of(atom) : membersOf(network, blockOf[atom]);
    if (members[0] === atom) choices.push(members);
  }

  /** Returns the weight of the clauses that become false. */
  function assign(atom: number, value: number): number {
    const lost = 2 * atom + (world[atom] = value);
    let cost = 0;
    for (let at = starts[lost]; at < starts[lost + 1]; at++) {
      if (--open[items[at]] === 0) cost += weights[items[at]];
    }
    budget -= 1 + starts[lost + 1] - starts[lost];
    return cost;
  }

  function retract(atom: number): void {
    const lost = 2 * atom + world[atom];
    for (let at = starts[lost]; at < starts[lost + 1]; at++) open[items[at]]++;
  }

  function choose(depth: number, cost: number): boolean {
    if (depth === choices.length) return (budget -= atoms) > 0 && visit(world, cost, open);
    const members = choices[depth];
    for (let winner = blockOf[members[0]] < 0 ? -1 : 0; winner < members.length; winner++) {
      let total = cost;
      for (let at = 0; at < members.length; at++)
        total += assign(members[at], Number(at === winner));
      if (budget < 0 || (total < Infinity && !choose(depth + 1, total))) return false;
      for (let at = 0; at < members.length; at++) retract(members[at]);
    }
    return true;
  }

  return choose(0, 0);
}

export function exactWorld(network: Network, budget: number): Uint8Array | undefined {
  const best = new Uint8Array(network.atoms);
  let least = Infinity;
  const finished = enumerate(network, budget, (world, cost) => {
    if (cost >= least - 1e-9) return true;
    least = cost;
    best.set(world);
    return true;
  });
  return finished ? best : undefined;
}

export function exactMarginals(network: Network, budget: number): Float64Array | undefined {
  const sums = new Float64Array(network.atoms);
  let total = 0;
  // Masses are relative to the best world so far, so that none overflows.
  let least = Infinity;
  const finished = enumerate(network, budget, (world, cost) => {
    if (cost < least) {
      const scale = Math.exp(cost - least);
      for (let atom = 0; atom < sums.length; atom++) sums[atom] *= scale;
      total *= scale;
      least = cost;
    }
    const mass = Math.exp(least - cost);
    for (let atom = 0; atom < sums.length; atom++) sums[atom] += mass * world[atom];
    total += mass;
    return true;
  });
  return finished ? sums.map((sum) => sum / total) : undefined;
}
