// Lazy grounding: a clause is grounded only when an active atom makes it relevant, and it may then
// activate more atoms. `groundForMap` and `groundAround` both give the same answer as grounding
// everything.
import type { Query } from '../language/parse-atoms.js';
import { HARD } from '../solving/network.js';
import type { ClauseGrounder } from './clause-grounder.js';
import { runJoins, relevantGrounders } from './eager.js';
import type { Grounding } from './grounding.js';
import type { Join } from './join.js';
import type { Relation } from './relation.js';
import { TupleTable } from './tuple-table.js';

interface Policy {
  /** Whether a ground clause is relevant. This may also activate its atoms. */
  wants(literals: Int32Array, weight: number): boolean;
  /** Whether activating an atom that has this sign in the clause can make the clause relevant. */
  triggersOn(grounder: ClauseGrounder, positive: boolean): boolean;
  listedOnly(grounder: ClauseGrounder): boolean;
  onActive(atom: number): void;
}

class Activation {
  /** The active atoms. This is also the work list: `close` iterates over it while it grows. */
  readonly active = new Set<number>();
  private readonly emitted = new Map<ClauseGrounder, TupleTable>();

  constructor(
    private readonly grounding: Grounding,
    private readonly policy: Policy,
  ) {}

  /**
   * Grounds the current binding if it is relevant, and only once, though many atoms may lead to it.
   */
  visit(grounder: ClauseGrounder): void {
    const { grounding } = this;
    let emitted = this.emitted.get(grounder);
    if (!emitted) this.emitted.set(grounder, (emitted = new TupleTable()));
    const binding = grounder.slots.map((slot) => grounder.scope.binding[slot]);
    if (emitted.find(binding) >= 0 || !grounding.instantiate(grounder)) return;
    const weight = grounder.weight();
    if (!this.policy.wants(grounding.literals.subarray(0, grounding.length), weight)) return;
    emitted.add(binding);
    grounding.emit(grounder, weight);
  }

  close(grounders: readonly ClauseGrounder[]): void {
    const { grounding, policy } = this;
    const triggers = new Map<Relation, ((tuple: Int32Array) => void)[]>();
    for (const grounder of grounders) {
      for (const atom of grounder.atoms) {
        if (!policy.triggersOn(grounder, grounder.isPositiveAtom(atom))) continue;
        const { columnSlots, relation, literal } = atom;
        const bound = [...columnSlots].filter((slot) => grounder.slots.includes(slot));
        let join: Join | undefined;
        if (!triggers.has(relation!)) triggers.set(relation!, []);
        triggers.get(relation!)!.push((tuple) => {
          for (let column = 0; column < tuple.length; column++) {
            if (columnSlots[column] >= 0)
              grounder.scope.binding[columnSlots[column]] = tuple[column];
            else if (
              literal.terms[column].kind === 'constant' &&
              atom.tuple[column] !== tuple[column]
            )
              return;
          }
          join ??= grounder.join(policy.listedOnly(grounder), bound);
          join.run(() => this.visit(grounder));
        });
      }
    }
    for (const atom of this.active) {
      policy.onActive(atom);
      const tuple = grounding.tupleOf(atom);
      for (const trigger of triggers.get(grounding.relations[atom]) ?? []) trigger(tuple);
    }
  }
}

/**
 * Grounds what a most likely world needs. Inactive atoms are false, and an atom is activated only
 * if making it true might lower some clause's cost. So no clause that is left out has any cost.
 */
export function groundForMap(grounding: Grounding, alsoActive: readonly number[] = []): void {
  const isPositive = ({ fixedWeight }: ClauseGrounder): boolean => (fixedWeight ?? 0) > 0;
  const isNegative = ({ fixedWeight }: ClauseGrounder): boolean => (fixedWeight ?? 0) < 0;
  const activation: Activation = new Activation(grounding, {
    wants(literals, weight) {
      const { active } = activation;
      const isActive = (literal: number): boolean => active.has(literal >> 1);
      if (weight > 0 && !literals.every((literal) => !(literal & 1) || isActive(literal)))
        return false;
      for (const literal of literals)
        if ((literal & 1) === Number(weight < 0)) active.add(literal >> 1);
      return weight > 0 || literals.some(isActive);
    },
    triggersOn: (grounder, positive) => (positive ? !isPositive(grounder) : !isNegative(grounder)),
    listedOnly: isPositive,
    onActive: (atom) => grounding.list(atom),
  });
  const seeds = [grounding.addUncertainEvidence(), grounding.addAllBlocks(), alsoActive];
  for (const atom of seeds.flat()) activation.active.add(atom);
  const grounders = relevantGrounders(grounding);
  // With every atom false, a clause of negative weight has a cost only if it negates an unknown
  // atom.
  const mayCost = (grounder: ClauseGrounder): boolean =>
    !isNegative(grounder) ||
    grounder.atoms.some((atom) => !grounder.isPositiveAtom(atom) && !atom.relation!.isDecided());
  runJoins(
    grounding,
    grounders.filter(mayCost),
    (grounder) => activation.visit(grounder),
    (grounder) => grounder.join(isPositive(grounder)),
  );
  activation.close(grounders);
  for (let atom = 0; atom < grounding.rows.length; atom++) {
    if (!activation.active.has(atom)) grounding.addUnit(2 * atom + 1, HARD);
  }
}

/** Grounds what marginals need: all that is connected to the queries' atoms. */
export function groundAround(grounding: Grounding, queries: readonly Query[]): void {
  const blockMakers = new Map(
    [...grounding.evidence.relations.values()]
      .filter(({ predicate }) => predicate.exclusive.length > 0)
      .map((relation) => [relation, grounding.blockMaker(relation)]),
  );
  const activation: Activation = new Activation(grounding, {
    wants(literals) {
      if (!literals.some((literal) => activation.active.has(literal >> 1))) return false;
      for (const literal of literals) activation.active.add(literal >> 1);
      return true;
    },
    triggersOn: () => true,
    listedOnly: () => false,
    onActive(atom) {
      const addBlock = blockMakers.get(grounding.relations[atom]);
      for (const other of addBlock?.(grounding.tupleOf(atom)) ?? []) activation.active.add(other);
    },
  });
  grounding.addUncertainEvidence();
  for (const atom of grounding.atomsMatching(queries)) activation.active.add(atom);
  activation.close(relevantGrounders(grounding));
}
