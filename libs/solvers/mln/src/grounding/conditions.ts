// Literals, compiled to be evaluated under a binding. A binding is an array that holds a constant's
// number in each variable's slot.
import { UserError } from '#base/diagnostics';
import { BUILTINS, type Value } from '../language/builtins.js';
import { slotsIn, type Literal } from '../language/clauses.js';
import type { Term } from '../language/program.js';
import { errorAt, type Place } from '../language/tokens.js';
import type { Evidence } from './evidence.js';
import { FALSE, TRUE, UNKNOWN, type Relation } from './relation.js';

export interface Scope {
  readonly evidence: Evidence;
  readonly binding: Int32Array;
  /** Each variable's type, by slot. */
  readonly types: readonly string[];
  readonly place: Place;
}

/**
 * A fourth truth value: a term has no value, or one outside its argument's type. The grounding then
 * does not exist.
 */
export const UNDEFINED = 3;

type Evaluate = () => Value | undefined;

function evaluator(term: Term, scope: Scope): Evaluate {
  const { evidence, binding } = scope;
  if (term.kind === 'variable') return () => evidence.texts[binding[term.slot]];
  if (term.kind === 'constant') {
    const value = term.numeric && isShort(term.text) ? Number(term.text) : term.text;
    return () => value;
  }
  const { callee } = term;
  const operands = term.terms.map((operand) => evaluator(operand, scope));
  return () => {
    const values = operands.map((operand) => operand());
    if (!values.every((value) => value !== undefined)) return undefined;
    if (!('apply' in callee)) return evidence.resultOf(callee, values.map(String));
    try {
      const value = callee.apply(...values);
      return typeof value === 'number' && !Number.isFinite(value) ? undefined : value;
    } catch (error) {
      throw error instanceof UserError ? errorAt(scope.place, error.message) : error;
    }
  };
}

/** Whether a numeral is safe as a number. A longer one, such as an id, would lose digits. */
function isShort(numeral: string): boolean {
  return !/^-?\d{16,}$/.test(numeral);
}

const [EQUAL, UNEQUAL] = [BUILTINS.get('=/2'), BUILTINS.get('!=/2')];

function tester(term: Term, scope: Scope): Evaluate {
  if (term.kind === 'call' && (term.callee === EQUAL || term.callee === UNEQUAL)) {
    const [a, b] = term.terms;
    const { binding } = scope;
    const wanted = term.callee === EQUAL;
    if (a.kind === 'variable' && b.kind === 'variable') {
      return () => (binding[a.slot] === binding[b.slot]) === wanted;
    }
  }
  return evaluator(term, scope);
}

export class Condition {
  readonly slots: readonly number[];
  readonly relation?: Relation;
  /** The atom's arguments and the literal's truth, as of the last `evaluate`. */
  readonly tuple: Int32Array;
  truth = UNDEFINED;
  /** For each argument: its variable's slot, or -1. */
  readonly columnSlots: Int32Array;
  /** The arguments that are function calls. `constant` gives the result's number, or -1 if none. */
  readonly computed: { readonly column: number; readonly constant: () => number }[] = [];
  private readonly test?: Evaluate;

  constructor(
    readonly literal: Literal,
    private readonly scope: Scope,
  ) {
    const { evidence } = scope;
    const terms: readonly Term[] = literal.terms;
    this.slots = slotsIn(terms);
    this.tuple = new Int32Array(terms.length);
    this.columnSlots = Int32Array.from(terms, (term) =>
      term.kind === 'variable' ? term.slot : -1,
    );
    if (literal.kind === 'test') {
      this.test = tester(terms[0], scope);
      return;
    }
    this.relation = evidence.relation(literal.predicate);
    terms.forEach((term, column) => {
      if (term.kind === 'constant') this.tuple[column] = evidence.numbers.get(term.text)!;
      if (term.kind !== 'call') return;
      const evaluate = evaluator(term, scope);
      const { has } = evidence.domain(literal.predicate.types[column]);
      const constant = (): number => {
        const value = evaluate();
        const number = value === undefined ? -1 : (evidence.numbers.get(String(value)) ?? -1);
        return has.has(number) ? number : -1;
      };
      this.computed.push({ column, constant });
    });
  }

  /** Copies the binding into `tuple`. */
  fill(): void {
    const { tuple, columnSlots } = this;
    const { binding } = this.scope;
    for (let column = 0; column < tuple.length; column++) {
      if (columnSlots[column] >= 0) tuple[column] = binding[columnSlots[column]];
    }
  }

  evaluate(): number {
    let truth: number;
    if (this.relation) {
      this.fill();
      for (const { column, constant } of this.computed) {
        if ((this.tuple[column] = constant()) < 0) return (this.truth = UNDEFINED);
      }
      truth = this.relation.truthOf(this.tuple);
    } else {
      const value = this.test!();
      truth = value === undefined ? UNDEFINED : value ? TRUE : FALSE;
    }
    return (this.truth = truth < UNKNOWN && !this.literal.positive ? 1 - truth : truth);
  }

  /** Whether the evidence leaves the literal false or unknown. */
  mayBeFalse(): boolean {
    const truth = this.evaluate();
    return truth === FALSE || truth === UNKNOWN;
  }
}
