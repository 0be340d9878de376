// A checked model: plain data, so that it can be sent to threads.
import type { Range } from '#base/diagnostics';
import type { Literal } from './syntax/syntax-tree.js';

/**
 * A type, spelt as in messages: a name, `T[]` for an array, `{T}` for a set, `(A, B)` for a list of
 * mixed items, or `null`.
 */
export type Type = string;

/** The types whose answers have a mean and a variance. */
export const NUMERIC_TYPES: readonly Type[] = ['Real', 'RealMatrix', 'Real[]', 'Integer[]'];

/** A variable that a quantifier or a comprehension binds, and which values to try for it. */
export type Binder = {
  readonly name: string;
  readonly slot: number;
  readonly type: Type;
  readonly range: Range;
  readonly limits: readonly Term[];
} &
  /** The objects of the type whose `origins` have the values `limits`. */
  (
    | { readonly kind: 'objects'; readonly origins: readonly number[] }
    /** The whole numbers between two `limits`. */
    | { readonly kind: 'integers' }
    /**
     * The values in a table's `column`, in the rows whose `matched` columns equal `limits`. The
     * first matched column is the function's value.
     */
    | {
        readonly kind: 'column';
        readonly table: number;
        readonly column: number;
        readonly matched: readonly number[];
      }
  );

export type Term = {
  readonly type: Type;
  readonly range: Range;
  readonly args: readonly Term[];
} & (
  | { readonly kind: 'literal'; readonly value: Literal }
  /**
   * A named object. With an argument i, element i of the array of `count` that starts at `index`.
   */
  | { readonly kind: 'object'; readonly index: number; readonly count?: number }
  | { readonly kind: 'local'; readonly slot: number }
  | { readonly kind: 'call'; readonly callee: number }
  | { readonly kind: 'builtin'; readonly name: string; readonly overload: number }
  | { readonly kind: 'draw'; readonly name: string; readonly overload: number }
  | { readonly kind: 'matrix'; readonly rows: number[][] }
  /** The arguments of `case` are its subject, its default, and then pairs of key and result. */
  | { readonly kind: 'if' | 'case' | 'not' | 'and' | 'or' | 'equal' | 'list' }
  /** The arguments are the condition and, for a comprehension, the head. */
  | { readonly kind: 'comprehension' | 'exists'; readonly binders: readonly Binder[] }
);

export type TermOf<Kind> = Term & { readonly kind: Kind };

export interface ObjectType {
  readonly name: string;
  /** The names of the objects that exist in every world. */
  readonly objects: readonly string[];
}

export interface Signature {
  readonly name: string;
  readonly parameters: readonly Type[];
  readonly type: Type;
  readonly range: Range;
}

export type ModelFunction = Signature &
  (
    | { readonly kind: 'fixed'; readonly body: Term }
    /** `isSymbol` marks a name that set evidence gives to one of the set's objects. */
    | { readonly kind: 'random'; readonly body: Term; readonly isSymbol?: boolean }
    | { readonly kind: 'origin' }
    /**
     * Each row holds the arguments, then the value. `rows` is absent if a step's input gives them.
     */
    | { readonly kind: 'table'; readonly rows?: readonly (readonly Term[])[] }
  );

export interface NumberStatement {
  readonly type: Type;
  /** The indexes of its origin functions. Their values are the body's local variables. */
  readonly origins: readonly number[];
  readonly body: Term;
  readonly range: Range;
}

export interface Observation {
  /** An `equal` term. */
  readonly claim: Term;
  readonly text: string;
}

export interface Query {
  readonly subject: Term;
  readonly text: string;
  /** The `for` variables. The query is answered for each binding that meets `condition`. */
  readonly binders: readonly Binder[];
  readonly condition: Term;
}

export interface Model {
  readonly types: readonly ObjectType[];
  /** The types that have a number statement. */
  readonly openTypes: readonly Type[];
  readonly functions: readonly ModelFunction[];
  readonly numberStatements: readonly NumberStatement[];
  readonly observations: readonly Observation[];
  readonly queries: readonly Query[];
}

export function literal(value: Literal, type: Type, range: Range): Term {
  return { kind: 'literal', value, type, range, args: [] };
}

/** A function's value where the model gives none: false for a Boolean, and otherwise null. */
export function defaultValue(type: Type): false | null {
  return type === 'Boolean' ? false : null;
}

/** A literal or a named object, which can be compared by identity. */
export function isAtom({ kind, args }: Term): boolean {
  return kind === 'literal' || (kind === 'object' && args.length === 0);
}

export function subterms(term: Term): readonly Term[] {
  if (!('binders' in term)) return term.args;
  return [...term.binders.flatMap(({ limits }) => limits), ...term.args];
}

/** The local variables that a term reads but does not bind. */
export function freeLocals(term: Term): TermOf<'local'>[] {
  if (term.kind === 'local') return [term];
  const firstBound = 'binders' in term ? term.binders[0].slot : Infinity;
  return subterms(term)
    .flatMap(freeLocals)
    .filter(({ slot }) => slot < firstBound);
}

/** The first part of a term whose value may differ from world to world. */
export function randomPart(
  term: Term,
  model: Pick<Model, 'openTypes'> & { readonly functions: readonly { readonly kind: string }[] },
): Term | undefined {
  if (term.kind === 'call' && model.functions[term.callee].kind === 'random') return term;
  const isOpen = ({ type }: Binder): boolean => model.openTypes.includes(type);
  if ('binders' in term && term.binders.some(isOpen)) return term;
  for (const part of subterms(term)) {
    const found = randomPart(part, model);
    if (found) return found;
  }
  return undefined;
}
