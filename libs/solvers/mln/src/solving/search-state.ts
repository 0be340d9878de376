// A world under local search, with the change in cost that flipping each atom would make.
//
// Up to a constant, a clause of either sign costs its weight when it is false. So
//   change[a] = Σ weights of clauses that only a makes true − Σ weights of false clauses with a.
import { IndexSet } from './index-set.js';
import { HARD, blocksByAtom, occurrences, type Lists, type Network } from './network.js';

const { abs, max } = Math;

export class SearchState {
  /** The cost of the soft clauses. */
  cost = 0;
  /** How many hard clauses are false. */
  broken = 0;
  readonly change: Float64Array;
  /** The clauses that cost something now. */
  readonly violated: IndexSet;
  /**
   * The soft and the hard clauses that have become violated since the search last cleared these.
   */
  readonly freshSoft: number[] = [];
  readonly freshHard: number[] = [];
  readonly blockOf: Int32Array;
  /** The true atom of each block. */
  readonly trueAtoms: Int32Array;
  /**
   * Stands in for a hard clause's weight in `change`. It exceeds what any flip can gain otherwise.
   */
  private readonly penalty: number;
  private readonly occurrences: Lists;
  /** For clause c: at 2c, how many literals are true; at 2c + 1, the XOR of their atoms. */
  private readonly tallies: Int32Array;

  constructor(
    readonly network: Network,
    readonly world: Uint8Array,
  ) {
    const { atoms, clauseStarts, literals, weights } = network;
    this.occurrences = occurrences(network);
    this.blockOf = blocksByAtom(network);
    this.trueAtoms = new Int32Array(network.blockStarts.length);
    this.blockOf.forEach(
      (block, atom) => block >= 0 && world[atom] && (this.trueAtoms[block] = atom),
    );
    this.violated = new IndexSet(weights.length);
    const tallies = (this.tallies = new Int32Array(2 * weights.length));
    const stakes = new Float64Array(atoms);
    weights.forEach((weight, clause) => {
      for (let at = clauseStarts[clause]; at < clauseStarts[clause + 1]; at++) {
        const atom = literals[at] >> 1;
        if (weight < HARD) stakes[atom] += abs(weight);
        if (world[atom] === (literals[at] & 1)) continue;
        tallies[2 * clause]++;
        tallies[2 * clause + 1] ^= atom;
      }
    });
    this.penalty = 1 + 2 * stakes.reduce((most, stake) => max(most, stake), 0);
    this.change = stakes.fill(0);
    weights.forEach((weight, clause) => {
      const count = tallies[2 * clause];
      const stake = weight === HARD ? this.penalty : weight;
      if (count === 1) this.change[tallies[2 * clause + 1]] += stake;
      if (count === 0) this.spread(clause, -stake);
      if (count > 0 !== weight > 0) this.toggle(clause, weight);
    });
  }

  private spread(clause: number, amount: number): void {
    const { clauseStarts, literals } = this.network;
    for (let at = clauseStarts[clause]; at < clauseStarts[clause + 1]; at++) {
      this.change[literals[at] >> 1] += amount;
    }
  }

  private toggle(clause: number, weight: number): void {
    const sign = this.violated.has(clause) ? -1 : 1;
    this.violated.toggle(clause);
    if (weight === HARD) this.broken += sign;
    else this.cost += sign * abs(weight);
    if (sign > 0) (weight === HARD ? this.freshHard : this.freshSoft).push(clause);
  }

  flip(atom: number): void {
    const { tallies, change, penalty } = this;
    const { weights } = this.network;
    const { starts, items } = this.occurrences;
    const gained = 2 * atom + this.world[atom];
    const before = change[atom];
    if ((this.world[atom] ^= 1) && this.blockOf[atom] >= 0)
      this.trueAtoms[this.blockOf[atom]] = atom;
    for (let step = 1, literal = gained; step >= -1; step -= 2, literal ^= 1) {
      for (let at = starts[literal], end = starts[literal + 1]; at < end; at++) {
        const clause = items[at];
        // How many other literals are true. If just one is, the XOR of the atoms identifies it.
        const others = step > 0 ? tallies[2 * clause]++ : --tallies[2 * clause];
        const both = (tallies[2 * clause + 1] ^= atom);
        if (others > 1) continue;
        const weight = weights[clause];
        const amount = step * (weight === HARD ? penalty : weight);
        if (others === 1) change[step > 0 ? both ^ atom : both] -= amount;
        else {
          this.spread(clause, amount);
          this.toggle(clause, weight);
        }
      }
    }
    change[atom] = -before;
  }
}
