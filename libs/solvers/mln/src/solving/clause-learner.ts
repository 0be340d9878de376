// A small SAT solver with conflict-driven clause learning (CDCL), for a network's hard clauses and
// blocks. Unlike local search, it can prove that there is no solution, and say which clauses the
// proof used.
import {
  HARD,
  blockCount,
  blocksByAtom,
  FREE,
  literalsOf,
  membersOf,
  withRoom,
  type Constraints,
  type Network,
} from './network.js';

const NONE = -1;
const LEARNED = 2 ** 31 - 1;

export class ClauseLearner {
  /** Each atom's value. Between calls, only atoms that the hard clauses force are not FREE. */
  readonly values: Uint8Array;
  /** Each atom's last value, which is the one tried first. */
  readonly phases: Uint8Array;
  private readonly levels: Int32Array;
  /**
   * By atom: the clause that forced its value, or `-2 - other` if that is because the atom `other`
   * of its block is true.
   */
  private readonly reasons: Int32Array;
  private readonly blockOf: Int32Array;
  private readonly trail: number[] = [];
  private readonly decisions: number[] = [];
  /** A stack of atoms to decide. Those of the latest conflict go on top. */
  private pending: number[] = [];
  private propagated = 0;
  private refuted = NONE;

  private clauses = 0;
  private starts = new Int32Array(16);
  private literals = new Int32Array(16);
  /** Where each clause came from: a clause number of the network, `~block`, or LEARNED. */
  private origins = new Int32Array(16);
  /** What each learned clause follows from: clauses, and `~atom` for an atom forced at level 0. */
  private readonly premises = new Map<number, number[]>();
  /**
   * Two watched literals. Each literal has a linked list of watches, through `nextWatch`. Clause c
   * watches its first two literals, as the nodes 2c and 2c + 1.
   */
  private readonly firstWatch: Int32Array;
  private nextWatch = new Int32Array(16);

  constructor(
    private readonly network: Network,
    preferred: Uint8Array,
  ) {
    this.values = new Uint8Array(network.atoms).fill(FREE);
    this.phases = preferred;
    this.levels = new Int32Array(network.atoms);
    this.reasons = new Int32Array(network.atoms);
    this.blockOf = blocksByAtom(network);
    this.firstWatch = new Int32Array(2 * network.atoms).fill(NONE);
    const given = (literals: Int32Array, origin: number): void => {
      const clause = this.store(literals, origin, literals.length > 1);
      if (literals.length > 1) return;
      if (literals.length === 0 || this.truth(literals[0]) === 0) this.refuted = clause;
      else if (this.truth(literals[0]) >= FREE) this.assign(literals[0], clause);
    };
    network.weights.forEach((weight, clause) => {
      if (weight === HARD) given(literalsOf(network, clause), clause);
    });
    for (let block = 0; block < blockCount(network); block++) {
      given(
        membersOf(network, block).map((atom) => 2 * atom),
        ~block,
      );
    }
    if (this.refuted === NONE) this.refuted = this.propagate();
  }

  /** A literal's truth: 1, 0, or at least FREE if its atom has no value. */
  private truth(literal: number): number {
    return this.values[literal >> 1] ^ (literal & 1);
  }

  private watch(node: number, literal: number): void {
    this.nextWatch[node] = this.firstWatch[literal];
    this.firstWatch[literal] = node;
  }

  private store(literals: ArrayLike<number>, origin: number, watched: boolean): number {
    const clause = this.clauses++;
    const start = this.starts[clause];
    this.starts = withRoom(this.starts, clause + 2);
    this.origins = withRoom(this.origins, clause + 1);
    this.nextWatch = withRoom(this.nextWatch, 2 * clause + 2);
    this.literals = withRoom(this.literals, start + literals.length);
    this.literals.set(literals, start);
    this.starts[clause + 1] = start + literals.length;
    this.origins[clause] = origin;
    if (watched) for (const side of [0, 1]) this.watch(2 * clause + side, literals[side]);
    return clause;
  }

  private literalsOf(clause: number): Int32Array {
    return this.literals.subarray(this.starts[clause], this.starts[clause + 1]);
  }

  private exclusion(a: number, b: number): number {
    return this.store([2 * a + 1, 2 * b + 1], ~this.blockOf[a], false);
  }

  private reasonOf(atom: number): number {
    const reason = this.reasons[atom];
    return reason >= NONE ? reason : (this.reasons[atom] = this.exclusion(atom, -2 - reason));
  }

  private assign(literal: number, reason: number): void {
    const atom = literal >> 1;
    this.values[atom] = this.phases[atom] = 1 - (literal & 1);
    this.levels[atom] = this.decisions.length;
    this.reasons[atom] = reason;
    this.trail.push(literal);
  }

  /** Unit propagation. Returns a clause that is false, or NONE. */
  private propagate(): number {
    const { starts, literals, nextWatch, firstWatch } = this;
    while (this.propagated < this.trail.length) {
      const lost = this.trail[this.propagated++] ^ 1;
      const block = lost & 1 ? this.blockOf[lost >> 1] : NONE;
      for (const other of block === NONE ? [] : membersOf(this.network, block)) {
        if (this.values[other] === FREE) this.assign(2 * other + 1, -2 - (lost >> 1));
        else if (this.values[other] && other !== lost >> 1) return this.exclusion(other, lost >> 1);
      }
      for (let previous = NONE, node = firstWatch[lost], next; node !== NONE; node = next) {
        next = nextWatch[node];
        const start = starts[node >> 1];
        const end = starts[(node >> 1) + 1];
        const partner = literals[start + 1 - (node & 1)];
        let at = this.truth(partner) === 1 ? end : start + 2;
        while (at < end && this.truth(literals[at]) === 0) at++;
        if (at < end) {
          if (previous === NONE) firstWatch[lost] = next;
          else nextWatch[previous] = next;
          this.watch(node, (literals[start + (node & 1)] = literals[at]));
          literals[at] = lost;
          continue;
        }
        previous = node;
        if (this.truth(partner) === 0) return node >> 1;
        if (this.truth(partner) >= FREE) this.assign(partner, node >> 1);
      }
    }
    return NONE;
  }

  private backtrack(level: number): void {
    const keep = this.decisions[level] ?? this.trail.length;
    while (this.trail.length > keep) {
      const atom = this.trail.pop()! >> 1;
      this.values[atom] = FREE;
      this.pending.push(atom);
    }
    this.decisions.length = level;
    this.propagated = Math.min(this.propagated, keep);
  }

  /** Resolves a conflict back to its first unique implication point, and asserts the result. */
  private learn(conflict: number): void {
    const { levels, trail } = this;
    const seen = new Set<number>();
    const premises: number[] = [];
    const earlier: number[] = [];
    let at = trail.length;
    for (let clause = conflict, open = 0; ; clause = this.reasonOf(trail[at] >> 1)) {
      premises.push(clause);
      for (const literal of this.literalsOf(clause)) {
        const atom = literal >> 1;
        if (seen.has(atom)) continue;
        seen.add(atom);
        if (levels[atom] === this.decisions.length) open++;
        else if (levels[atom] > 0) earlier.push(literal);
        else premises.push(~atom);
      }
      while (!seen.has(trail[--at] >> 1));
      if (--open === 0) break;
    }
    const asserted = trail[at] ^ 1;
    earlier.sort((a, b) => levels[b >> 1] - levels[a >> 1]);
    this.backtrack(earlier.length > 0 ? levels[earlier[0] >> 1] : 0);
    for (const atom of seen) this.pending.push(atom);
    const learned = this.store([asserted, ...earlier], LEARNED, earlier.length > 0);
    this.premises.set(learned, premises);
    this.assign(asserted, learned);
  }

  /**
   * Searches for values for these atoms, and leaves them in `phases`. Returns false if there are
   * none, or if `giveUp` says to stop.
   */
  solve(atoms: Int32Array, giveUp: (conflicts: number) => boolean): boolean {
    this.pending = Array.from(atoms);
    for (let conflicts = 0; this.refuted === NONE;) {
      const conflict = this.propagate();
      if (conflict !== NONE) {
        if (this.decisions.length === 0) this.refuted = conflict;
        else this.learn(conflict);
        conflicts++;
        continue;
      }
      let atom = this.pending.pop();
      while (atom !== undefined && this.values[atom] !== FREE) atom = this.pending.pop();
      if (atom === undefined || (conflicts > 0 && giveUp(conflicts))) {
        this.backtrack(0);
        return atom === undefined;
      }
      this.decisions.push(this.trail.length);
      this.assign(2 * atom + 1 - this.phases[atom], NONE);
    }
    return false;
  }

  /** If it has proved that there is no solution, the constraints that the proof used. */
  contradiction(): Constraints | undefined {
    if (this.refuted === NONE) return undefined;
    const atomsOf = (clause: number): number[] =>
      Array.from(this.literalsOf(clause), (literal) => ~(literal >> 1));
    const used = new Set([this.refuted, ...atomsOf(this.refuted)]);
    const origins = new Set<number>();
    for (const step of used) {
      if (step >= 0 && this.origins[step] !== LEARNED) origins.add(this.origins[step]);
      const reason = step < 0 ? this.reasonOf(~step) : NONE;
      const premises = step < 0 ? [reason, ...atomsOf(reason)] : this.premises.get(step);
      for (const premise of premises ?? []) used.add(premise);
    }
    const sorted = [...origins].sort((a, b) => a - b);
    return {
      clauses: sorted.filter((origin) => origin >= 0),
      blocks: sorted.filter((origin) => origin < 0).map((origin) => ~origin),
    };
  }
}
