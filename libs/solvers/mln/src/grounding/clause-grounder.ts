import { toNumber } from '../language/builtins.js';
import { freeSlots, negate, type Clause, type Instance } from '../language/clauses.js';
import { errorAt } from '../language/tokens.js';
import { describeError } from '#base/diagnostics';
import { HARD } from '../solving/network.js';
import { Condition, type Scope } from './conditions.js';
import type { Evidence } from './evidence.js';
import { Join } from './join.js';
import { FALSE, UNKNOWN } from './relation.js';

/** Turns bindings of one clause's universal variables into ground literals. */
export class ClauseGrounder {
  readonly scope: Scope;
  readonly slots: readonly number[];
  /** Every atom of the clause, those under an EXIST included. */
  readonly atoms: readonly Condition[];
  private readonly universal: readonly Condition[];
  /**
   * For each EXIST: its `negated` literal, and a join over the bindings where the evidence
   * does not make that true. Only those can satisfy the EXIST.
   */
  private readonly existential: readonly { readonly negated: Condition; readonly join: Join }[];
  private readonly positives = new Set<Condition>();

  constructor(
    readonly instance: Instance,
    readonly clause: Clause,
    evidence: Evidence,
  ) {
    const { variables, place, weight } = instance.rule;
    const types = variables.map(({ type }) => type);
    const scope = (this.scope = { evidence, binding: new Int32Array(types.length), types, place });
    const { disjuncts } = clause;
    const weighed =
      weight.kind === 'variable' && !instance.constants.has(weight.slot) ? [weight.slot] : [];
    this.slots = [...new Set([...disjuncts.flatMap(freeSlots), ...weighed])];
    this.universal = disjuncts
      .filter((each) => each.kind !== 'some')
      .map((each) => new Condition(each, scope));
    this.existential = disjuncts
      .filter((each) => each.kind === 'some')
      .map(({ slots, guards, literal }) => {
        const negatedLiterals = [literal, ...guards].map(
          (each) => new Condition(negate(each), scope),
        );
        return { negated: negatedLiterals[0], join: new Join(negatedLiterals, scope, { slots }) };
      });
    const negatedLiterals = this.existential.map(({ negated }) => negated);
    this.atoms = [...this.universal, ...negatedLiterals].filter(({ relation }) => relation);
    for (const each of this.universal) if (each.literal.positive) this.positives.add(each);
    for (const each of negatedLiterals) if (!each.literal.positive) this.positives.add(each);
  }

  /** Whether the atom is positive in the clause, that is, has no `!`. */
  isPositiveAtom(atom: Condition): boolean {
    return this.positives.has(atom);
  }

  /**
   * A join over the bindings where the evidence satisfies no universal literal. The caller must set
   * the `bound` slots before each run.
   */
  join(listedOnly = false, bound: readonly number[] = []): Join {
    const slots = this.slots.filter((slot) => !bound.includes(slot));
    return new Join(this.universal, this.scope, { slots, listedOnly });
  }

  /** The weight that all groundings share, if they do. One still to be learned counts as 1. */
  get fixedWeight(): number | undefined {
    const { weight } = this.instance.rule;
    if (weight.kind === 'variable') return undefined;
    return weight.kind === 'hard'
      ? HARD
      : this.clause.share * (weight.kind === 'number' ? weight.value : 1);
  }

  /** The weight under the current binding. */
  weight(): number {
    const { weight, place } = this.instance.rule;
    if (weight.kind !== 'variable') return this.fixedWeight!;
    const { evidence, binding } = this.scope;
    try {
      const text = this.instance.constants.get(weight.slot) ?? evidence.texts[binding[weight.slot]];
      const value = toNumber(text);
      if (Math.abs(value) > 1e12) throw new RangeError(`${text} is too large`);
      return this.clause.share * value;
    } catch (error) {
      throw errorAt(place, `the weight ${describeError(error)}`);
    }
  }

  /**
   * Call this during a join. It calls `take` for each literal that the evidence leaves unknown,
   * whose arguments are then in `atom.tuple`. It returns false, perhaps after some such calls, if
   * the evidence satisfies an EXIST, and so the clause.
   */
  unknowns(take: (atom: Condition, positive: boolean) => void): boolean {
    for (const { negated, join } of this.existential) {
      const visit = (): boolean | void =>
        negated.truth === FALSE || take(negated, !negated.literal.positive);
      if (join.run(visit)) return false;
    }
    for (const each of this.universal)
      if (each.truth === UNKNOWN) take(each, each.literal.positive);
    return true;
  }

  /** During a join: about how many literals `unknowns` would give. */
  estimateLength(): number {
    const own = this.universal.filter(({ truth }) => truth === UNKNOWN).length;
    return this.existential.reduce(
      (sum, { negated, join }) =>
        sum + join.estimate(() => Number(negated.truth === UNKNOWN), 4).total,
      own,
    );
  }

  get hasExistential(): boolean {
    return this.existential.length > 0;
  }

  /** The present binding, as in `x = "Anna", y = "Bob"`. */
  describeBinding(): string {
    const { evidence, binding } = this.scope;
    const { rule, constants } = this.instance;
    const bound = this.slots.map((slot): [number, string] => [slot, evidence.texts[binding[slot]]]);
    return [...constants, ...bound]
      .map(([slot, text]) => `${rule.variables[slot].name} = ${JSON.stringify(text)}`)
      .join(', ');
  }
}
