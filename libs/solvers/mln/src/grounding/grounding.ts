// Builds the ground network. Atoms are numbered as they are met, and equal clauses are merged.
import { counted } from '#base/diagnostics';
import type { Instance } from '../language/clauses.js';
import { formatAtom, wholePredicate, type Query } from '../language/parse-atoms.js';
import { errorAt, type Place } from '../language/tokens.js';
import { HARD, NetworkBuilder, withRoom, type Network } from '../solving/network.js';
import type { ClauseGrounder } from './clause-grounder.js';
import { Condition } from './conditions.js';
import type { Evidence } from './evidence.js';
import { Join } from './join.js';
import { UNKNOWN, type Relation } from './relation.js';
import { TupleTable } from './tuple-table.js';

/**
 * Towards the limit on clauses, one of up to this many literals counts as 1, and a longer one in
 * proportion.
 */
const USUAL_LENGTH = 4;
/** How many candidates a join may try for each clause that is allowed. */
const TRIES_PER_CLAUSE = 200;
const TOO_SMALL_TO_ESTIMATE = 0.001;

const sizeOf = (length: number): number => Math.max(1, length / USUAL_LENGTH);

export interface BuiltNetwork {
  readonly network: Network;
  /** Where each hard clause's formula is in the source. Hard clauses come first in the network. */
  readonly hardPlaces: readonly (Place | undefined)[];
}

export class Grounding {
  /** Atom a is row `rows[a]` of `relations[a]`. */
  readonly relations: Relation[] = [];
  readonly rows: number[] = [];
  /** For each block, where its predicate is declared. */
  readonly blockPlaces: Place[] = [];
  /** The clause being built: the first `length` of these literals. */
  literals = new Int32Array(16);
  length = 0;
  readonly soft = new TupleTable();
  private weights = new Float64Array(16);
  private readonly hard = new TupleTable();
  private readonly hardPlaces: (Place | undefined)[] = [];
  private readonly blocks: number[][] = [];
  private size = 0;

  constructor(
    readonly evidence: Evidence,
    readonly instances: readonly Instance[],
    private readonly maxClauses: number,
  ) {}

  atomAt(relation: Relation, row: number): number {
    if (relation.atoms[row] < 0) {
      relation.atoms[row] = this.rows.push(row) - 1;
      this.relations.push(relation);
    }
    return relation.atoms[row];
  }

  atomOf({ relation, tuple }: Condition): number {
    return this.atomAt(relation!, relation!.rowOf(tuple));
  }

  tupleOf(atom: number): Int32Array {
    return this.relations[atom].rows.at(this.rows[atom]);
  }

  nameOf(atom: number): string {
    return formatAtom(
      this.relations[atom].predicate.name,
      this.evidence.textsOf(this.tupleOf(atom)),
    );
  }

  private tooLarge(place: Place, problem: string): never {
    throw errorAt(
      place,
      `${problem}, and the limit for all is ${counted(this.maxClauses, 'ground clause')}`,
      'join it with a closed predicate, ground lazily (--lazy), or raise the limit (--max-clauses)',
    );
  }

  private grow(size: number, place: Place | undefined): void {
    this.size += size;
    if (place && this.size > this.maxClauses) this.tooLarge(place, 'grounding this makes too many');
  }

  /** Estimates the joins' sizes before running them, and throws if they would exceed the limit. */
  checkJoinSizes(joins: readonly { join: Join; place: Place; grounder?: ClauseGrounder }[]): void {
    const totals = new Map<Place, number>();
    const about = (count: number): string => Number(count.toPrecision(2)).toLocaleString('en-US');
    let sum = this.size;
    for (const { join, place, grounder } of joins) {
      if (join.breadth < TOO_SMALL_TO_ESTIMATE * this.maxClauses && !grounder?.hasExistential)
        continue;
      const { tries, total } = join.estimate(
        () => {
          const length = grounder?.estimateLength() ?? 1;
          return length && sizeOf(length);
        },
        Math.min(2000, Math.ceil(join.breadth)),
      );
      if (tries > TRIES_PER_CLAUSE * this.maxClauses && total <= this.maxClauses) {
        this.tooLarge(place, `this has about ${about(tries)} groundings to try`);
      }
      totals.set(place, (totals.get(place) ?? 0) + total);
      sum += total;
    }
    if (sum <= this.maxClauses) return;
    const [place, total] = [...totals].reduce((most, each) => (each[1] > most[1] ? each : most));
    this.tooLarge(place, `this has about ${about(total)} groundings`);
  }

  private readonly take = (atom: Condition, positive: boolean): void => {
    this.literals = withRoom(this.literals, this.length + 1);
    this.literals[this.length++] = 2 * this.atomOf(atom) + Number(!positive);
  };

  /**
   * Call this during a join. It fills `literals` with the ground clause, sorted and without
   * repeats. Returns false if the clause is true in every world.
   */
  instantiate(grounder: ClauseGrounder): boolean {
    this.length = 0;
    if (!grounder.unknowns(this.take)) return false;
    const { literals, length } = this;
    if (length > 8) literals.subarray(0, length).sort();
    else {
      for (let next = 1; next < length; next++) {
        const literal = literals[next];
        let at = next;
        for (; at > 0 && literals[at - 1] > literal; at--) literals[at] = literals[at - 1];
        literals[at] = literal;
      }
    }
    this.length = Math.min(1, length);
    for (let at = 1; at < length; at++) {
      const last = literals[this.length - 1];
      if ((last ^ literals[at]) === 1) return false;
      if (last !== literals[at]) literals[this.length++] = literals[at];
    }
    return true;
  }

  /** Adds the clause in `literals`, and returns its number among the soft or the hard ones. */
  add(weight: number, place?: Place): number {
    const { literals, length } = this;
    const table = weight === HARD ? this.hard : this.soft;
    const isNew = table.size;
    const clause = table.add(literals, length);
    if (clause === isNew) this.grow(sizeOf(length), place);
    if (weight < HARD) (this.weights = withRoom(this.weights, clause + 1))[clause] += weight;
    else if (clause === isNew) this.hardPlaces.push(place);
    return clause;
  }

  addUnit(literal: number, weight: number): void {
    this.literals[0] = literal;
    this.length = 1;
    this.add(weight);
  }

  /** Adds the clause that `instantiate` built. Throws if the evidence violates a hard one. */
  emit(grounder: ClauseGrounder, weight: number): void {
    const { place } = grounder.scope;
    // Up to a constant, `w !a` costs the same as `-w a`. Storing it so lets the two merge.
    if (this.length === 1 && weight < HARD && this.literals[0] & 1) {
      this.literals[0] ^= 1;
      return void this.add(-weight, place);
    }
    if (this.length > 0) return void this.add(weight, place);
    if (weight < HARD) return;
    const binding = grounder.describeBinding();
    throw errorAt(
      place,
      `the evidence breaks this hard formula${binding && ` where ${binding}`}`,
      'mend the evidence, or give the formula a weight. Unlisted atoms of a closed predicate are false',
    );
  }

  /** A join over the atoms that match a query and are not false. */
  match(
    { predicate, terms, place }: Query,
    shape: { bound?: readonly number[]; listedOnly?: boolean } = {},
  ): Match {
    const binding = new Int32Array(terms.length);
    const scope = { evidence: this.evidence, binding, types: predicate.types, place };
    const atom = new Condition({ kind: 'atom', predicate, terms, positive: false }, scope);
    const slots = [...new Set(atom.slots)].filter((slot) => !shape.bound?.includes(slot));
    return {
      atom,
      binding,
      place,
      join: new Join([atom], scope, { slots, listedOnly: shape.listedOnly }),
    };
  }

  /** The numbers of the unknown atoms that match. New ones are added to the network. */
  private atomsOf({ atom, join }: Match): number[] {
    const atoms: number[] = [];
    join.run(() => void (atom.truth === UNKNOWN && atoms.push(this.atomOf(atom))));
    return atoms;
  }

  atomsMatching(queries: readonly Query[]): number[] {
    const matches = queries.map((query) => this.match(query));
    this.checkJoinSizes(matches);
    return matches.flatMap((match) => this.atomsOf(match));
  }

  /** Adds an atom to its relation's listed rows, which are all that a `listedOnly` join sees. */
  list(atom: number): void {
    this.relations[atom].list(this.rows[atom]);
  }

  /**
   * Adds the atoms that are marked `?` or have soft evidence, and returns them. Soft evidence of
   * probability p becomes a unit clause of weight ln(p / (1 - p)).
   */
  addUncertainEvidence(): number[] {
    return [...this.evidence.relations.values()].flatMap((relation) =>
      relation.uncertain
        .filter((row) => relation.truthOf(relation.rows.at(row)) === UNKNOWN)
        .map((row) => {
          const [atom, probability] = [this.atomAt(relation, row), relation.stated[row]];
          if (probability > 0) this.addUnit(2 * atom, Math.log(probability / (1 - probability)));
          return atom;
        }),
    );
  }

  /**
   * Returns a function that adds the block (exactly one atom is true) that a tuple belongs to, and
   * returns its atoms. If the block was added before, or the evidence decides it, that returns
   * none.
   */
  blockMaker(relation: Relation): (tuple: Int32Array) => readonly number[] {
    const { predicate, keyColumns, takenKeys } = relation;
    const members = this.match(wholePredicate(predicate), { bound: keyColumns });
    const done = new TupleTable();
    return (tuple) => {
      const key = relation.keyOf(tuple);
      if (takenKeys.find(key) >= 0 || done.size > done.add(key)) return [];
      members.binding.set(tuple);
      const atoms = this.atomsOf(members);
      if (atoms.length === 0) {
        const texts = Array.from(tuple, (constant, column) =>
          keyColumns.includes(column) ? JSON.stringify(this.evidence.texts[constant]) : '_',
        );
        const message = `one atom ${predicate.name}(${texts.join(', ')}) must be true, but none can be`;
        throw errorAt(
          predicate.place,
          message,
          'the evidence makes each false, or a type has no constants',
        );
      }
      this.grow(atoms.length, predicate.place);
      this.blocks.push(atoms);
      this.blockPlaces.push(predicate.place);
      return atoms;
    };
  }

  /**
   * Adds the blocks of all predicates with a `!`, and returns their atoms. An open predicate has a
   * block for every key, and a closed one only for the keys with an unknown atom.
   */
  addAllBlocks(): number[] {
    for (const relation of this.evidence.relations.values()) {
      const { predicate, keyColumns } = relation;
      if (predicate.exclusive.length === 0) continue;
      const addBlock = this.blockMaker(relation);
      if (relation.closed) {
        for (const row of relation.uncertain) addBlock(relation.rows.at(row));
        continue;
      }
      const all = this.match(wholePredicate(predicate));
      this.checkJoinSizes([all]);
      const binding = new Int32Array(predicate.types.length);
      const scope = { evidence: this.evidence, binding, types: predicate.types, place: all.place };
      new Join([], scope, { slots: keyColumns }).run(() => void addBlock(binding));
    }
    return this.blocks.flat();
  }

  build(): BuiltNetwork {
    const { soft, hard, weights, hardPlaces } = this;
    const builder = new NetworkBuilder();
    for (let clause = 0; clause < hard.size; clause++) builder.addClause(hard.at(clause), HARD);
    for (let clause = 0; clause < soft.size; clause++)
      builder.addClause(soft.at(clause), weights[clause]);
    for (const block of this.blocks) builder.addBlock(block);
    return { network: builder.build(this.rows.length), hardPlaces };
  }
}

export interface Match {
  readonly atom: Condition;
  readonly binding: Int32Array;
  readonly place: Place;
  readonly join: Join;
}
