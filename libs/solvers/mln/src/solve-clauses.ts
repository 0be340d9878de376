// Inference over clauses that the caller has grounded.
import { UserError } from '#base/diagnostics';
import { runJob, settingsOf, type SearchOptions } from './run-job.js';
import { literalsOf, NetworkBuilder, score, type Network } from './solving/network.js';
import type { Contradiction } from './solving/satisfy.js';
import type { Goal, Solved } from './solving/solve.js';

/** No world satisfies every hard clause and block; or, if not `proved`, the search found none. */
export class ContradictionError extends UserError {
  /** The hard clauses and blocks involved, by number. */
  readonly clauses: readonly number[];
  readonly blocks: readonly number[];
  readonly proved: boolean;

  constructor({ clauses, blocks, proved }: Contradiction) {
    super(
      proved
        ? 'the hard constraints cannot all hold'
        : 'the search found no world where the hard constraints all hold',
    );
    [this.clauses, this.blocks, this.proved] = [clauses, blocks, proved];
  }
}

function check({ atoms, clauseStarts, literals, weights, blockStarts, blockAtoms }: Network): void {
  const rises = (starts: Int32Array, end: number): boolean =>
    starts[0] === 0 &&
    starts.at(-1) === end &&
    starts.every((start, at) => at === 0 || start >= starts[at - 1]);
  const seen = new Uint8Array(atoms);
  const faults = {
    'clauseStarts must rise from 0 to the number of literals, with one more entry than weights':
      clauseStarts.length !== weights.length + 1 || !rises(clauseStarts, literals.length),
    'blockStarts must rise from 0 to the length of blockAtoms': !rises(
      blockStarts,
      blockAtoms.length,
    ),
    'a literal names no atom': literals.some((literal) => literal < 0 || literal >= 2 * atoms),
    'a weight is NaN or -Infinity': weights.some((weight) => !(weight > -Infinity)),
    'a block names no atom, or one that is in a block already': blockAtoms.some(
      (atom) => seen[atom]++ !== 0,
    ),
  };
  for (const [fault, found] of Object.entries(faults))
    if (found) throw new RangeError(`In a network, ${fault}.`);
}

/**
 * Drops repeated literals, because the solvers need each atom at most once in a clause. A clause
 * that is always true becomes an empty one of weight 0, so that the others keep their numbers.
 */
function withoutRepeats(network: Network): Network {
  const builder = new NetworkBuilder();
  const lastSeenIn = new Int32Array(2 * network.atoms).fill(-1);
  network.weights.forEach((weight, clause) => {
    const literals = literalsOf(network, clause).filter((literal) => {
      const isFirst = lastSeenIn[literal] !== clause;
      lastSeenIn[literal] = clause;
      return isFirst;
    });
    if (literals.some((literal) => lastSeenIn[literal ^ 1] === clause)) builder.addClause([], 0);
    else builder.addClause(literals, weight);
  });
  return {
    ...builder.build(network.atoms),
    blockStarts: network.blockStarts,
    blockAtoms: network.blockAtoms,
  };
}

async function solveClauses(network: Network, goal: Goal, options: SearchOptions): Promise<Solved> {
  check(network);
  const solved = await runJob(
    'solve',
    { network: withoutRepeats(network), goal, settings: settingsOf(options) },
    options,
  );
  if ('proved' in solved) throw new ContradictionError(solved);
  return solved;
}

export async function mapOfClauses(
  network: Network,
  options: SearchOptions = {},
): Promise<{ world: Uint8Array; cost: number; exact: boolean; timedOut: boolean }> {
  const { values, exact, timedOut } = await solveClauses(network, 'map', options);
  const world = Uint8Array.from(values);
  return { world, cost: score(network, world).cost, exact, timedOut };
}

/** `error` is the largest standard error of any probability, estimated from four chains. */
export async function marginalsOfClauses(
  network: Network,
  options: SearchOptions = {},
): Promise<{ probabilities: Float64Array; error: number; exact: boolean; timedOut: boolean }> {
  const { values, ...rest } = await solveClauses(network, 'marginal', options);
  return { probabilities: values, ...rest };
}
