import {
  HARD,
  blockCount,
  collect,
  countTrue,
  FREE,
  listAt,
  membersOf,
  NetworkBuilder,
  type Lists,
  type Network,
} from './network.js';

/** The parts of a network that share no free atom. */
export interface Components {
  readonly count: number;
  readonly atoms: Lists;
  readonly clauses: Lists;
  readonly blocks: Lists;
}

export interface Part {
  readonly atoms: Int32Array;
  readonly clauses: Int32Array;
  readonly blocks: Int32Array;
}

/** Union-find over atoms. A set's root is its lowest atom. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = new Int32Array(size);
    this.reset();
  }

  reset(): void {
    for (let atom = 0; atom < this.parents.length; atom++) this.parents[atom] = atom;
  }

  root(atom: number): number {
    const { parents } = this;
    while (parents[atom] !== atom) atom = parents[atom] = parents[parents[atom]];
    return atom;
  }

  join(a: number, b: number): void {
    const first = this.root(a);
    const second = this.root(b);
    this.parents[Math.max(first, second)] = Math.min(first, second);
  }
}

/**
 * Finds the connected components. It ignores settled atoms and the clauses that they satisfy, and
 * with `hardOnly` all soft clauses.
 */
export function findComponents(
  network: Network,
  settled: Uint8Array,
  hardOnly = false,
): Components {
  const { clauseStarts, literals, weights, blockStarts, blockAtoms } = network;
  const sets = new DisjointSets(network.atoms);
  /** Joins the free atoms in a stretch of `items`, and returns one of them, or -1. */
  function link(items: Int32Array, shift: number, from: number, to: number): number {
    let first = -1;
    for (let at = from; at < to; at++) {
      const atom = items[at] >> shift;
      if (settled[atom] !== FREE) continue;
      if (first < 0) first = atom;
      else sets.join(first, atom);
    }
    return first;
  }
  const clauseAnchors = new Int32Array(weights.length).map((_, clause) => {
    const counts = hardOnly ? weights[clause] === HARD : weights[clause] !== 0;
    if (!counts || countTrue(network, clause, settled) > 0) return -1;
    return link(literals, 1, clauseStarts[clause], clauseStarts[clause + 1]);
  });
  const blockAnchors = new Int32Array(blockCount(network)).map((_, block) =>
    link(blockAtoms, 0, blockStarts[block], blockStarts[block + 1]),
  );

  let count = 0;
  const componentOf = new Int32Array(network.atoms);
  const atomAnchors = componentOf.map((_, atom) => {
    if (settled[atom] !== FREE) return -1;
    const root = sets.root(atom);
    componentOf[atom] = root === atom ? count++ : componentOf[root];
    return atom;
  });
  const lists = (anchors: Int32Array): Lists =>
    collect(count, (add) =>
      anchors.forEach((atom, item) => atom >= 0 && add(componentOf[atom], item)),
    );
  return {
    count,
    atoms: lists(atomAnchors),
    clauses: lists(clauseAnchors),
    blocks: lists(blockAnchors),
  };
}

export function partAt({ atoms, clauses, blocks }: Components, component: number): Part {
  return {
    atoms: listAt(atoms, component),
    clauses: listAt(clauses, component),
    blocks: listAt(blocks, component),
  };
}

/**
 * Extracts a part as a network of its own, with all other atoms fixed at their values in `world`.
 */
export class PartExtractor {
  private readonly local: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly world: Uint8Array,
  ) {
    this.local = new Int32Array(network.atoms).fill(-1);
  }

  /** The part's atoms are numbered from 0. `kept` receives the clauses that remain. */
  cut({ atoms, clauses, blocks }: Part, kept?: number[]): Network {
    const { network, world, local } = this;
    const { clauseStarts, literals, weights } = network;
    const builder = new NetworkBuilder();
    const own: number[] = [];
    atoms.forEach((atom, at) => (local[atom] = at));
    for (const clause of clauses) {
      let length = 0;
      for (let at = clauseStarts[clause]; at < clauseStarts[clause + 1] && length >= 0; at++) {
        const atom = literals[at] >> 1;
        if (local[atom] >= 0) own[length++] = 2 * local[atom] + (literals[at] & 1);
        else if (world[atom] !== (literals[at] & 1)) length = -1;
      }
      if (length <= 0) continue;
      builder.addClause(own, weights[clause], length);
      kept?.push(clause);
    }
    for (const block of blocks) {
      builder.addBlock(
        membersOf(network, block)
          .map((atom) => local[atom])
          .filter((atom) => atom >= 0),
      );
    }
    for (const atom of atoms) local[atom] = -1;
    return builder.build(atoms.length);
  }
}
