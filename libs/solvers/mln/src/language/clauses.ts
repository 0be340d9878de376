// Converts a rule to clauses. EXIST stays inside a clause where it can, to be expanded at
// grounding.
import type { Range } from '#base/diagnostics';
import type { Dialect, Formula, Predicate, Rule, Term } from './program.js';
import { errorAt } from './tokens.js';

export type Literal = { readonly positive: boolean } & (
  | { readonly kind: 'atom'; readonly predicate: Predicate; readonly terms: readonly Term[] }
  | { readonly kind: 'test'; readonly terms: readonly [Term] }
);

/**
 * An EXIST: `literal` holds for some binding of `slots` that meets `guards`. The evidence alone
 * decides the guards.
 */
export interface Existential {
  readonly kind: 'some';
  readonly slots: readonly number[];
  readonly guards: readonly Literal[];
  readonly literal: Literal;
}

export type Disjunct = Literal | Existential;

export interface Clause {
  readonly disjuncts: readonly Disjunct[];
  /** The fraction of its formula's weight that it gets. */
  readonly share: number;
}

/** One expansion of a rule, with a constant for each `+` variable and a sign for each `*`. */
export interface Instance {
  readonly rule: Rule;
  readonly constants: ReadonlyMap<number, string>;
  readonly negated: ReadonlySet<Range>;
  readonly clauses: readonly Clause[];
}

export interface Vocabulary {
  readonly dialect: Dialect;
  constantsOf(type: string): readonly string[];
  /** Whether the evidence decides every atom of the predicate. */
  isDecided(predicate: Predicate): boolean;
}

/** Negation normal form. */
type Node =
  | Disjunct
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Node[] }
  | { readonly kind: 'forall'; readonly slots: readonly number[]; readonly body: Node };

const MOST_CLAUSES = 10_000;
const MOST_NODES = 1_000_000;
const MOST_INSTANCES = 1_000_000;

export function negate<Kind extends Literal>(literal: Kind): Kind {
  return { ...literal, positive: !literal.positive };
}

export function slotsIn(terms: readonly Term[]): number[] {
  return terms.flatMap((term) =>
    term.kind === 'call' ? slotsIn(term.terms) : term.kind === 'variable' ? [term.slot] : [],
  );
}

export function freeSlots(node: Node): number[] {
  if ('terms' in node) return slotsIn(node.terms);
  if ('parts' in node) return node.parts.flatMap(freeSlots);
  const inner = node.kind === 'some' ? [...node.guards, node.literal] : [node.body];
  return inner.flatMap(freeSlots).filter((slot) => !node.slots.includes(slot));
}

function substituteTerm(term: Term, constants: ReadonlyMap<number, string>): Term {
  if (term.kind === 'call') {
    return { ...term, terms: term.terms.map((each) => substituteTerm(each, constants)) };
  }
  const text = term.kind === 'variable' ? constants.get(term.slot) : undefined;
  return text === undefined ? term : { kind: 'constant', text };
}

function substitute<Kind extends Node>(node: Kind, constants: ReadonlyMap<number, string>): Kind {
  const inside = <Part extends Node>(part: Part): Part => substitute(part, constants);
  if ('terms' in node) {
    return { ...node, terms: node.terms.map((term) => substituteTerm(term, constants)) };
  }
  if ('parts' in node) return { ...node, parts: node.parts.map(inside) };
  if ('body' in node) return { ...node, body: inside(node.body) };
  return { ...node, guards: node.guards.map(inside), literal: inside(node.literal) };
}

function join(kind: 'and' | 'or', parts: readonly Node[]): Node {
  const flat = parts.flatMap((part) => (part.kind === kind ? part.parts : [part]));
  return flat.length === 1 ? flat[0] : { kind, parts: flat };
}

function combinations<Item>(choices: readonly (readonly Item[])[]): Item[][] {
  return choices.reduce<Item[][]>(
    (heads, items) => heads.flatMap((head) => items.map((item) => [...head, item])),
    [[]],
  );
}

const countOf = (choices: readonly (readonly unknown[])[]): number =>
  choices.reduce((product, items) => product * items.length, 1);

function clausesOf(
  { rule, constants, negated }: Omit<Instance, 'clauses'>,
  vocabulary: Vocabulary,
): Clause[] {
  const hard = rule.weight.kind === 'hard';
  let nodes = 0;

  function tooLarge(): never {
    throw errorAt(
      rule.place,
      'this formula makes too many clauses',
      'EXIST over a conjunction multiplies them; name the conjunction with a predicate of its own',
    );
  }

  function expand(slots: readonly number[], body: Node): Node[] {
    const domains = slots.map((slot) => vocabulary.constantsOf(rule.variables[slot].type));
    if ((nodes += countOf(domains)) > MOST_NODES) tooLarge();
    return combinations(domains).map((texts) =>
      substitute(body, new Map(slots.map((slot, at) => [slot, texts[at]]))),
    );
  }

  /** Expands each FORALL into a conjunction. Under an EXIST, it cannot move to a clause's front. */
  function withoutForall(node: Node): Node {
    if (node.kind === 'forall') return join('and', expand(node.slots, withoutForall(node.body)));
    return 'parts' in node ? join(node.kind, node.parts.map(withoutForall)) : node;
  }

  const isGuard = (node: Node): node is Literal =>
    node.kind === 'test' || (node.kind === 'atom' && vocabulary.isDecided(node.predicate));

  function exists(over: readonly number[], body: Node, guards: readonly Literal[] = []): Node {
    const mentions = (node: Node): number[] => freeSlots(node).filter((s) => over.includes(s));
    const slots = [...new Set([body, ...guards].flatMap(mentions))];
    if (slots.length === 0) return join('and', [...guards, body]);
    if ('terms' in body) return { kind: 'some', slots, guards, literal: body };
    if (body.kind === 'some') {
      return { ...body, slots: [...slots, ...body.slots], guards: [...guards, ...body.guards] };
    }
    if (body.kind === 'or') {
      // In Tuffy's dialect, conditions restrict the values that an existential variable takes.
      const limits = body.parts.filter(
        (part): part is Literal =>
          vocabulary.dialect === 'tuffy' && part.kind === 'test' && mentions(part).length > 0,
      );
      const rest = body.parts.filter((part) => !limits.includes(part as Literal));
      const limited = rest.some((part) => mentions(part).length > 0);
      const each = (part: Node): Node =>
        exists(slots, part, [
          ...guards,
          ...(limited && mentions(part).length ? limits.map(negate) : []),
        ]);
      return join('or', (limited ? rest : body.parts).map(each));
    }
    // Turning conjuncts into guards makes fewer clauses. Only a hard formula may do so, because a
    // soft one's weight is divided among its clauses.
    if (hard && body.kind === 'and') {
      const decided = body.parts.filter(isGuard);
      const rest = body.parts.filter((part) => !isGuard(part));
      if (rest.length <= 1 && body.parts.length > 0) {
        const last = rest[0] ?? decided.pop();
        return exists(slots, last, [...guards, ...decided]);
      }
    }
    return join('or', expand(slots, join('and', [...guards, body])));
  }

  function normal(formula: Formula, positive: boolean): Node {
    if (++nodes > MOST_NODES) tooLarge();
    switch (formula.kind) {
      case 'atom': {
        const { predicate, terms, star } = formula;
        const flipped = star !== undefined && negated.has(star);
        return substitute(
          { kind: 'atom', predicate, terms, positive: positive !== flipped },
          constants,
        );
      }
      case 'test':
        return substitute({ kind: 'test', terms: [formula.term], positive }, constants);
      case 'not':
        return normal(formula.body, !positive);
      case 'and':
      case 'or':
        return join(
          (formula.kind === 'and') === positive ? 'and' : 'or',
          formula.parts.map((part) => normal(part, positive)),
        );
      case 'iff':
        return join('and', [
          join('or', [normal(formula.left, false), normal(formula.right, positive)]),
          join('or', [normal(formula.left, true), normal(formula.right, !positive)]),
        ]);
      case 'forall':
      case 'exists': {
        const body = normal(formula.body, positive);
        return (formula.kind === 'forall') === positive
          ? { kind: 'forall', slots: formula.slots, body }
          : exists(formula.slots, withoutForall(body));
      }
    }
  }

  function conjunctive(node: Node): Disjunct[][] {
    if (node.kind === 'forall') return conjunctive(node.body);
    if (!('parts' in node)) return [[node]];
    const parts = node.parts.map(conjunctive);
    if (node.kind === 'and') return parts.flat();
    if (countOf(parts) > MOST_CLAUSES) tooLarge();
    return combinations(parts).map((clauses) => clauses.flat());
  }

  const all = conjunctive(normal(rule.formula, true));
  if (hard) return all.map((disjuncts) => ({ disjuncts, share: 1 }));
  // As in Alchemy, all unit clauses together count as one clause: w (a ^ b) is -w (!a v !b).
  const isUnit = (clause: Disjunct[]): boolean => clause.length === 1 && clause[0].kind !== 'some';
  const units = all.filter(isUnit).flat() as Literal[];
  if (units.length < 2) return all.map((disjuncts) => ({ disjuncts, share: 1 / all.length }));
  const share = 1 / (all.length - units.length + 1);
  return [
    ...all.filter((clause) => !isUnit(clause)).map((disjuncts) => ({ disjuncts, share })),
    { disjuncts: units.map(negate), share: -share },
  ];
}

export function instancesOf(rule: Rule, vocabulary: Vocabulary): Instance[] {
  const slots = [...rule.variables.keys()].filter((slot) => rule.variables[slot].perConstant);
  const domains = slots.map((slot) => vocabulary.constantsOf(rule.variables[slot].type));
  if (countOf(domains) * 2 ** rule.stars.length > MOST_INSTANCES) {
    throw errorAt(rule.place, 'its `+` and `*` make over a million formulas of this one');
  }
  const signs = combinations(rule.stars.map((star) => [[], [star]]));
  return combinations(domains).flatMap((texts) =>
    signs.map((stars) => {
      const constants = new Map(slots.map((slot, at) => [slot, texts[at]]));
      const instance = { rule, constants, negated: new Set(stars.flat()) };
      return { ...instance, clauses: clausesOf(instance, vocabulary) };
    }),
  );
}
