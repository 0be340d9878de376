import type { NumberArray } from '#base/threads';

/**
 * Weighted clauses over the Boolean atoms 0 to `atoms - 1`. A clause of weight w > 0 costs w when
 * it is false, and one of weight w < 0 costs -w when it is true. A world's probability is
 * proportional to e^-cost.
 */
export interface Network {
  readonly atoms: number;
  /** Clause c has the literals from `clauseStarts[c]` up to `clauseStarts[c + 1]`. */
  readonly clauseStarts: Int32Array;
  /** `2 * atom` for an atom, and `2 * atom + 1` for its negation. */
  readonly literals: Int32Array;
  /** `Infinity` for a hard clause. */
  readonly weights: Float64Array;
  /**
   * Block b has the atoms from `blockStarts[b]` up to `blockStarts[b + 1]`. Exactly one of them is
   * true. No atom is in two blocks.
   */
  readonly blockStarts: Int32Array;
  readonly blockAtoms: Int32Array;
}

/** The weight of a hard clause. */
export const HARD = Infinity;

/** The value of an atom that is not settled. */
export const FREE = 2;

/** Many lists in two flat arrays: list k is `items` from `starts[k]` up to `starts[k + 1]`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** `array` if it has room for `length` items, and otherwise a longer copy of it. */
export function withRoom<Numbers extends NumberArray>(array: Numbers, length: number): Numbers {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => Numbers)(2 * length);
  longer.set(array);
  return longer;
}

/**
 * Builds lists by a counting sort. `each` is called twice, and must add the same items both times.
 */
export function collect(
  lists: number,
  each: (add: (list: number, item: number) => void) => void,
): Lists {
  const starts = new Int32Array(lists + 2);
  each((list) => starts[list + 2]++);
  for (let list = 2; list < starts.length; list++) starts[list] += starts[list - 1];
  const items = new Int32Array(starts[lists + 1]);
  each((list, item) => (items[starts[list + 1]++] = item));
  return { starts: starts.subarray(0, lists + 1), items };
}

export function listAt({ starts, items }: Lists, list: number): Int32Array {
  return items.subarray(starts[list], starts[list + 1]);
}

export function literalsOf({ clauseStarts, literals }: Network, clause: number): Int32Array {
  return literals.subarray(clauseStarts[clause], clauseStarts[clause + 1]);
}

export function membersOf({ blockStarts, blockAtoms }: Network, block: number): Int32Array {
  return blockAtoms.subarray(blockStarts[block], blockStarts[block + 1]);
}

export function blockCount({ blockStarts }: Network): number {
  return blockStarts.length - 1;
}

/** The clauses that each literal is in. */
export function occurrences({ atoms, clauseStarts, literals, weights }: Network): Lists {
  return collect(2 * atoms, (add) => {
    for (let clause = 0; clause < weights.length; clause++) {
      for (let at = clauseStarts[clause]; at < clauseStarts[clause + 1]; at++)
        add(literals[at], clause);
    }
  });
}

/** Each atom's block, or -1. */
export function blocksByAtom({ atoms, blockStarts, blockAtoms }: Network): Int32Array {
  const blockOf = new Int32Array(atoms).fill(-1);
  for (let block = 0; block + 1 < blockStarts.length; block++) {
    for (let at = blockStarts[block]; at < blockStarts[block + 1]; at++)
      blockOf[blockAtoms[at]] = block;
  }
  return blockOf;
}

/** How many of a clause's literals are true. A literal of a FREE atom does not count. */
export function countTrue(
  { clauseStarts, literals }: Network,
  clause: number,
  world: Uint8Array,
): number {
  let count = 0;
  for (let at = clauseStarts[clause]; at < clauseStarts[clause + 1]; at++) {
    if ((world[literals[at] >> 1] ^ (literals[at] & 1)) === 1) count++;
  }
  return count;
}

/** For each atom, what its soft unit clauses add to its log odds. */
export function unitLogOdds({ atoms, clauseStarts, literals, weights }: Network): Float64Array {
  const odds = new Float64Array(atoms);
  weights.forEach((weight, clause) => {
    if (clauseStarts[clause + 1] - clauseStarts[clause] !== 1 || weight === HARD) return;
    const literal = literals[clauseStarts[clause]];
    odds[literal >> 1] += literal & 1 ? -weight : weight;
  });
  return odds;
}

/** Hard clauses and blocks, by number. */
export interface Constraints {
  readonly clauses: readonly number[];
  readonly blocks: readonly number[];
}

/** A world's cost by the soft clauses, and the constraints that it breaks. */
export function score(network: Network, world: Uint8Array): { cost: number; broken: Constraints } {
  const broken = { clauses: [] as number[], blocks: [] as number[] };
  let cost = 0;
  network.weights.forEach((weight, clause) => {
    if (countTrue(network, clause, world) > 0 === weight > 0) return;
    if (weight === HARD) broken.clauses.push(clause);
    else cost += Math.abs(weight);
  });
  for (let block = 0; block < blockCount(network); block++) {
    const count = membersOf(network, block).reduce((sum, atom) => sum + world[atom], 0);
    if (count !== 1) broken.blocks.push(block);
  }
  return { cost, broken };
}

/** Joins networks into one, without sharing any atoms. Their atoms and clauses stay in order. */
export function sideBySide(networks: readonly Network[]): Network {
  if (networks.length === 1) return networks[0];
  const builder = new NetworkBuilder();
  let atoms = 0;
  for (const network of networks) {
    network.weights.forEach((weight, clause) =>
      builder.addClause(
        literalsOf(network, clause).map((literal) => literal + 2 * atoms),
        weight,
      ),
    );
    for (let block = 0; block < blockCount(network); block++) {
      builder.addBlock(membersOf(network, block).map((atom) => atom + atoms));
    }
    atoms += network.atoms;
  }
  return builder.build(atoms);
}

export class NetworkBuilder {
  clauses = 0;
  private clauseStarts = new Int32Array(8);
  private literals = new Int32Array(16);
  private weights = new Float64Array(8);
  private readonly blockStarts = [0];
  private readonly blockAtoms: number[] = [];

  addClause(literals: ArrayLike<number>, weight: number, length = literals.length): void {
    const clause = this.clauses++;
    const start = this.clauseStarts[clause];
    this.clauseStarts = withRoom(this.clauseStarts, clause + 2);
    this.literals = withRoom(this.literals, start + length);
    this.weights = withRoom(this.weights, clause + 1);
    for (let at = 0; at < length; at++) this.literals[start + at] = literals[at];
    this.clauseStarts[clause + 1] = start + length;
    this.weights[clause] = weight;
  }

  addBlock(atoms: Iterable<number>): void {
    for (const atom of atoms) this.blockAtoms.push(atom);
    this.blockStarts.push(this.blockAtoms.length);
  }

  build(atoms: number): Network {
    return {
      atoms,
      clauseStarts: this.clauseStarts.subarray(0, this.clauses + 1),
      literals: this.literals.subarray(0, this.clauseStarts[this.clauses]),
      weights: this.weights.subarray(0, this.clauses),
      blockStarts: Int32Array.from(this.blockStarts),
      blockAtoms: Int32Array.from(this.blockAtoms),
    };
  }
}
