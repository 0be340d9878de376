// SampleSAT: moves from one solution of a set of clauses to another. Each move is a "trip": a
// random flip, and then a mix of WalkSAT moves and random ones until all clauses hold again. As
// published, SampleSAT favours some solutions. Here each trip is accepted or undone by the
// Metropolis-Hastings rule, using the probability of the same trip in reverse, so the stationary
// distribution is exact.
import type { Random } from '#base/random';
import { DisjointSets } from './components.js';
import { IndexSet } from './index-set.js';
import {
  blockCount,
  blocksByAtom,
  countTrue,
  membersOf,
  occurrences,
  type Lists,
  type Network,
} from './network.js';

const { ceil, exp, max, min, sqrt } = Math;

/** A clause's role: it must stay true. */
export const REQUIRED = 0;
/** It has no effect. */
export const IGNORED = 1;
/** It may be false, and its weight counts in the acceptance probability. */
export const WEIGHED = 2;

const RANDOM_MOVES = 0.05;
const LEAST_START = 0.1;
const SHORTEST_LIMIT = 4;
const LONGEST_LIMIT = 200;
/**
 * A trip through a block reads all its atoms, so large blocks are left mostly to the Gibbs sweep.
 */
const MOST_TRIPS_PER_BLOCK = 8;
const LARGEST_MAP = 2 ** 23;

/**
 * Pairs of two-literal clauses that together make their atoms equal or opposite, as a flat list.
 */
function findEquivalences({ atoms, clauseStarts, literals, weights }: Network): number[] {
  const equivalences: number[] = [];
  const known = new Map<number, number>();
  const key = (a: number, b: number): number => min(a, b) * 2 * atoms + max(a, b);
  weights.forEach((weight, clause) => {
    const at = clauseStarts[clause];
    if (weight < 0 || clauseStarts[clause + 1] !== at + 2) return;
    const mirror = known.get(key(literals[at] ^ 1, literals[at + 1] ^ 1));
    if (mirror !== undefined) equivalences.push(clause, mirror);
    else if (known.size < LARGEST_MAP) known.set(key(literals[at], literals[at + 1]), clause);
  });
  return equivalences;
}

export class SampleSat {
  readonly roles: Uint8Array;
  /**
   * The number of true literals in each clause, followed by the number of true atoms in each block.
   */
  readonly counts: Int32Array;
  readonly occurrences: Lists;
  readonly blockOf: Int32Array;
  /**
   * Each atom's log odds from its unit clauses. Trips start more often at atoms that go against it.
   */
  unitLogOdds: Float64Array;
  /** The weight of the false WEIGHED clauses, up to a constant. */
  private cost = 0;
  /** False REQUIRED clauses and broken blocks, numbered as in `counts`. */
  private readonly broken: IndexSet;
  private readonly equivalences: number[];
  private readonly ties: DisjointSets;
  /** Atoms tied by required equivalences flip together, as a group. Its id is its lowest atom. */
  private readonly groupOf: Int32Array;
  private readonly nextInGroup: Int32Array;
  private readonly sizes: Int32Array;
  private readonly groups: number[] = [];
  /** By group: what flipping it would add to the cost of its unit clauses. */
  private readonly flipCost: Float64Array;
  private readonly tripsPerGroup: number;
  private readonly candidates: Int32Array;
  private readonly trail: number[] = [];

  constructor(
    private readonly network: Network,
    readonly world: Uint8Array,
  ) {
    const { atoms, weights } = network;
    this.roles = new Uint8Array(weights.length);
    this.counts = new Int32Array(weights.length + blockCount(network)).map((_, clause) =>
      clause < weights.length ? countTrue(network, clause, world) : 1,
    );
    this.occurrences = occurrences(network);
    this.blockOf = blocksByAtom(network);
    this.broken = new IndexSet(this.counts.length);
    this.unitLogOdds = new Float64Array(atoms);
    this.equivalences = findEquivalences(network);
    this.ties = new DisjointSets(atoms);
    this.groupOf = new Int32Array(atoms);
    this.nextInGroup = new Int32Array(atoms);
    this.sizes = new Int32Array(atoms);
    this.flipCost = new Float64Array(atoms);
    this.candidates = new Int32Array(atoms);
    let counted = atoms;
    for (let block = 0; block < blockCount(network); block++) {
      counted -= max(0, membersOf(network, block).length - MOST_TRIPS_PER_BLOCK);
    }
    this.tripsPerGroup = counted / atoms;
  }

  flip(atom: number): void {
    const { counts, roles, broken } = this;
    const { weights } = this.network;
    const { starts, items } = this.occurrences;
    const gained = 2 * atom + this.world[atom];
    this.world[atom] ^= 1;
    for (let step = 1, literal = gained; step >= -1; step -= 2, literal ^= 1) {
      for (let at = starts[literal], end = starts[literal + 1]; at < end; at++) {
        const clause = items[at];
        if ((step > 0 ? counts[clause]++ : --counts[clause]) > 0) continue;
        if (roles[clause] === REQUIRED) broken.toggle(clause);
        else if (roles[clause] === WEIGHED) this.cost -= step * weights[clause];
      }
    }
    if (this.blockOf[atom] < 0) return;
    const block = weights.length + this.blockOf[atom];
    counts[block] += gained & 1 ? -1 : 1;
    if (broken.has(block) === (counts[block] === 1)) broken.toggle(block);
  }

  private flipGroup(group: number): void {
    for (let atom = group; atom >= 0; atom = this.nextInGroup[atom]) this.flip(atom);
    this.flipCost[group] *= -1;
  }

  private formGroups(temperature: number): void {
    const { equivalences, ties, roles, groupOf, nextInGroup, flipCost, groups, world } = this;
    const { clauseStarts, literals } = this.network;
    ties.reset();
    for (let pair = 0; pair < equivalences.length; pair += 2) {
      if (roles[equivalences[pair]] !== REQUIRED || roles[equivalences[pair + 1]] !== REQUIRED)
        continue;
      const at = clauseStarts[equivalences[pair]];
      ties.join(literals[at] >> 1, literals[at + 1] >> 1);
    }
    groups.length = 0;
    flipCost.fill(0);
    this.sizes.fill(0);
    for (let atom = 0; atom < world.length; atom++) {
      const group = (groupOf[atom] = ties.root(atom));
      flipCost[group] += ((2 * world[atom] - 1) * this.unitLogOdds[atom]) / temperature;
      this.sizes[group]++;
      nextInGroup[atom] = group === atom ? -1 : nextInGroup[group];
      if (group === atom) groups.push(atom);
      else nextInGroup[group] = atom;
    }
  }

  /** The probability of starting a trip at this group, once it has been drawn. */
  private startChance(group: number): number {
    const flipCost = this.flipCost[group];
    return flipCost <= 0 ? 1 : max(LEAST_START, exp(-flipCost));
  }

  /** Puts the groups whose flip would help a broken constraint in `candidates`, and counts them. */
  private findCandidates(constraint: number): number {
    const { clauseStarts, literals, weights, blockStarts, blockAtoms } = this.network;
    const { candidates, groupOf } = this;
    const block = constraint - weights.length;
    let count = 0;
    if (block < 0) {
      for (let at = clauseStarts[constraint]; at < clauseStarts[constraint + 1]; at++) {
        candidates[count++] = groupOf[literals[at] >> 1];
      }
      return count;
    }
    const wanted = Number(this.counts[constraint] > 0);
    for (let at = blockStarts[block]; at < blockStarts[block + 1]; at++) {
      if (this.world[blockAtoms[at]] === wanted) candidates[count++] = groupOf[blockAtoms[at]];
    }
    return count;
  }

  private drawMove(random: Random): number {
    if (random.next() < RANDOM_MOVES) return this.groups[random.below(this.groups.length)];
    const constraint = this.broken.items[random.below(this.broken.size)];
    return this.candidates[random.below(this.findCandidates(constraint))];
  }

  /** The chance that `drawMove` gives this group. */
  private moveChance(group: number): number {
    const { broken, candidates } = this;
    let sum = 0;
    for (let at = 0; at < broken.size; at++) {
      const count = this.findCandidates(broken.items[at]);
      for (let each = 0; each < count; each++) if (candidates[each] === group) sum += 1 / count;
    }
    return RANDOM_MOVES / this.groups.length + ((1 - RANDOM_MOVES) * sum) / broken.size;
  }

  private trip(random: Random, temperature: number): void {
    const { trail, broken, groups, sizes, cost } = this;
    const first = groups[random.below(groups.length)];
    let odds = 1 / this.startChance(first);
    if (odds > 1 && random.next() * odds >= 1) return;
    // A trip may flip up to `limit` times as many atoms as its first group has. The same must hold
    // for its last group, so that the reverse trip is possible too.
    const limit = min(LONGEST_LIMIT, SHORTEST_LIMIT / sqrt(1 - random.next()));
    let group = first;
    let flipped = 0;
    while ((flipped += sizes[group]) <= limit * sizes[first]) {
      this.flipGroup(group);
      trail.push(group);
      if (broken.size === 0 || groups.length === 1) break;
      // No move may undo the one before it, in either direction, so both probabilities are
      // conditioned on that.
      const back = this.moveChance(group);
      for (const last = group; group === last;) group = this.drawMove(random);
      const forth = this.moveChance(group);
      odds *= back / (1 - forth) / (forth / (1 - back));
    }
    if (broken.size === 0 && flipped <= limit * sizes[group]) {
      odds *= this.startChance(group) * exp((cost - this.cost) / temperature);
      if (random.next() < odds) trail.length = 0;
    }
    while (trail.length > 0) this.flipGroup(trail.pop()!);
  }

  /**
   * Makes about one trip for each group, under the current `roles`, with the weights divided by
   * `temperature`.
   */
  wander(random: Random, temperature: number): void {
    this.formGroups(temperature);
    this.cost = 0;
    const trips = ceil(this.groups.length * this.tripsPerGroup);
    for (let trip = 0; trip < trips; trip++) this.trip(random, temperature);
  }
}
