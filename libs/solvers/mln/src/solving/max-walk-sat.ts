// MaxWalkSAT, in short walks. Each walk starts at a violated clause and goes on through the clauses
// that its own flips violate. It is then kept up to its best point, or undone. One endless walk
// would damage one end of a large component as fast as it improved the other. Early on, a walk that
// raises the cost may be kept too, as in simulated annealing.
import type { Random } from '#base/random';
import type { Network } from './network.js';
import { SearchState } from './search-state.js';

const { abs, log } = Math;

/** The probability of a random flip instead of the best: for a walk's first move, and later. */
const [FIRST_NOISE, NOISE] = [0.5, 0.05];
const CLAUSES_WEIGHED = 4;
const LONGEST_WALK = 2000;
/** The temperature falls from the mean weight to that divided by this. */
const COOLING = 40;
const TOLERANCE = 1e-9;

class Walker extends SearchState {
  flips = 0;
  /** The atoms that this walk has flipped. They are tabu: it may not flip them again. */
  readonly trail: number[] = [];
  private readonly tabu = new Uint8Array(this.network.atoms);
  private chosen = -1;
  private chosenChange = Infinity;

  private step(atom: number): void {
    this.flip(atom);
    this.flips++;
    this.tabu[atom] = 1;
    this.trail.push(atom);
  }

  /** Flips an atom. In a block it flips a second one too, so that exactly one stays true. */
  move(atom: number, random: Random): void {
    const block = this.blockOf[atom];
    if (block < 0) return this.step(atom);
    const trueAtom = this.trueAtoms[block];
    this.step(trueAtom);
    if (atom !== trueAtom) return this.step(atom);
    const { blockStarts, blockAtoms } = this.network;
    this.chosenChange = Infinity;
    for (let at = blockStarts[block]; at < blockStarts[block + 1]; at++) {
      if (blockAtoms[at] !== trueAtom)
        this.weigh(blockAtoms[at], this.change[blockAtoms[at]], random);
    }
    this.step(this.chosenChange < Infinity ? this.chosen : trueAtom);
  }

  private weigh(atom: number, change: number, random: Random): void {
    // The small random part breaks ties.
    const blurred = change + TOLERANCE * random.next();
    if (blurred >= this.chosenChange) return;
    this.chosen = atom;
    this.chosenChange = blurred;
  }

  /** About what `move` would add to the cost. */
  changeOfMove(atom: number): number {
    const block = this.blockOf[atom];
    const displaced = block >= 0 && !this.world[atom] ? this.change[this.trueAtoms[block]] : 0;
    return this.change[atom] + displaced;
  }

  /** Considers each flip that would help a violated clause, and keeps the best in `chosen`. */
  private weighClause(clause: number, noisy: boolean, random: Random): void {
    const { clauseStarts, literals, weights } = this.network;
    for (let at = clauseStarts[clause]; at < clauseStarts[clause + 1]; at++) {
      const atom = literals[at] >> 1;
      const block = this.blockOf[atom];
      if (this.tabu[block < 0 ? atom : this.trueAtoms[block]]) continue;
      if (weights[clause] < 0 && this.world[atom] === (literals[at] & 1)) continue;
      this.weigh(atom, noisy ? 0 : this.changeOfMove(atom), random);
    }
  }

  /** An atom of a random violated clause, or -1. */
  pickAnywhere(noise: number, random: Random): number {
    const clause = this.violated.items[random.below(this.violated.size)];
    this.chosenChange = Infinity;
    this.weighClause(clause, random.next() < noise, random);
    return this.chosenChange < Infinity ? this.chosen : -1;
  }

  /** The best atom of a few clauses that this walk violated, hard ones first; or -1. */
  private pickNearby(random: Random): number {
    const fresh = this.broken > 0 ? this.freshHard : this.freshSoft;
    const noisy = random.next() < NOISE;
    this.chosenChange = Infinity;
    for (let weighed = 0; weighed < CLAUSES_WEIGHED && weighed < fresh.length;) {
      const at = weighed + random.below(fresh.length - weighed);
      const clause = fresh[at];
      if (this.violated.has(clause)) {
        fresh[at] = fresh[weighed];
        fresh[weighed++] = clause;
        this.weighClause(clause, noisy, random);
      } else {
        fresh[at] = fresh[fresh.length - 1];
        fresh.pop();
      }
    }
    return this.chosenChange < Infinity ? this.chosen : -1;
  }

  /** Clears the trail, the tabu marks and the lists of newly violated clauses. */
  forget(): void {
    for (const atom of this.trail) this.tabu[atom] = 0;
    this.trail.length = this.freshHard.length = this.freshSoft.length = 0;
  }

  /**
   * Makes one walk of up to `moves` moves, not counting those that leave a hard clause false. Keeps
   * it up to its best point if that raised the cost by less than `allowance`. The flips that it
   * kept are left in `trail`.
   */
  walk(first: number, moves: number, allowance: number, random: Random): void {
    const { trail } = this;
    this.forget();
    if (first < 0) this.flips++;
    let limit = this.cost + allowance;
    let keep = 0;
    for (
      let atom = first;
      atom >= 0 && trail.length < LONGEST_WALK;
      atom = this.pickNearby(random)
    ) {
      this.move(atom, random);
      if (this.broken > 0) continue;
      if (this.cost < limit) {
        limit = this.cost - TOLERANCE;
        keep = trail.length;
      }
      if (--moves <= 0) break;
    }
    while (trail.length > keep) {
      const atom = trail.pop()!;
      this.flip(atom);
      this.tabu[atom] = 0;
    }
  }
}

/**
 * Improves a world that satisfies all constraints. `progress` returns the fraction of the search
 * that is done, and 1 ends it.
 */
export function maxWalkSat(
  network: Network,
  start: Uint8Array,
  random: Random,
  progress: (flips: number) => number,
): Uint8Array {
  const walker = new Walker(network, start.slice());
  const best = start.slice();
  let bestCost = walker.cost;
  const sinceBest: number[] = [];

  function walk(first: number, moves: number, allowance: number): void {
    walker.walk(first, moves, allowance, random);
    // Track the flips since the best world, until there are so many that copying it all is quicker.
    if (sinceBest.length < best.length) for (const atom of walker.trail) sinceBest.push(atom);
    if (walker.cost >= bestCost - TOLERANCE) return;
    bestCost = walker.cost;
    if (sinceBest.length >= best.length) best.set(walker.world);
    else for (const atom of sinceBest) best[atom] = walker.world[atom];
    sinceBest.length = 0;
  }

  function descend(): void {
    for (let before = Infinity, pass = 0; walker.cost < before - TOLERANCE && pass < 20; pass++) {
      before = walker.cost;
      for (let atom = 0; atom < network.atoms; atom++) {
        if (walker.changeOfMove(atom) < -TOLERANCE) walk(atom, 1, -TOLERANCE);
      }
    }
  }

  const soft = network.weights.filter(Number.isFinite);
  const hottest = soft.reduce((sum, weight) => sum + abs(weight), 0) / soft.length;
  descend();
  for (let done; walker.violated.size > 0 && (done = progress(walker.flips)) < 1;) {
    const temperature = hottest / COOLING ** done;
    for (let turn = 0; turn < 32 && walker.violated.size > 0; turn++) {
      // Most walks are short: a walk has more than n moves with probability 1 / n.
      const moves = 1 / (1 - random.next());
      walk(walker.pickAnywhere(FIRST_NOISE, random), moves, -temperature * log(1 - random.next()));
    }
  }
  descend();
  return best;
}

/**
 * Plain WalkSAT on hard clauses, from a world that satisfies the blocks. Returns the world with the
 * fewest false clauses.
 */
export function walkSat(
  network: Network,
  start: Uint8Array,
  random: Random,
  giveUp: (flips: number) => boolean,
): Uint8Array {
  const walker = new Walker(network, start.slice());
  let nearest = { broken: walker.broken, world: start };
  while (walker.broken > 0 && !giveUp(walker.flips)) {
    walker.move(walker.pickAnywhere(FIRST_NOISE, random), random);
    walker.forget();
    if (walker.broken < nearest.broken)
      nearest = { broken: walker.broken, world: walker.world.slice() };
  }
  return nearest.world;
}
