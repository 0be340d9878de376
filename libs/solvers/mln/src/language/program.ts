import type { Range, SourceFile } from '#base/diagnostics';
import type { Builtin } from './builtins.js';
import type { Place } from './tokens.js';

export type Dialect = 'tuffy' | 'alchemy';

export interface Predicate {
  readonly name: string;
  readonly types: readonly string[];
  /** Declared with `*`. */
  readonly closed: boolean;
  /** The arguments marked `!`: for each value of the others, exactly one atom is true. */
  readonly exclusive: readonly number[];
  readonly place: Place;
}

/** A function whose values the evidence gives, as `Ada = motherOf(Alan)`. */
export interface DeclaredFunction {
  readonly name: string;
  readonly types: readonly string[];
  readonly result: string;
}

export type Term =
  | { readonly kind: 'variable'; readonly slot: number }
  | { readonly kind: 'constant'; readonly text: string; readonly numeric?: boolean }
  | {
      readonly kind: 'call';
      readonly callee: Builtin | DeclaredFunction;
      readonly terms: readonly Term[];
    };

export type Formula =
  | {
      readonly kind: 'atom';
      readonly predicate: Predicate;
      readonly terms: readonly Term[];
      /** Where its `*` is, if it stands for both itself and its negation. */
      readonly star?: Range;
    }
  | { readonly kind: 'test'; readonly term: Term }
  | { readonly kind: 'not'; readonly body: Formula }
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Formula[] }
  | { readonly kind: 'iff'; readonly left: Formula; readonly right: Formula }
  | {
      readonly kind: 'forall' | 'exists';
      readonly slots: readonly number[];
      readonly body: Formula;
    };

export interface Variable {
  readonly name: string;
  readonly type: string;
  /** Marked `+`: the formula is copied for each of its constants, each with its own weight. */
  readonly perConstant: boolean;
  readonly uses: readonly Range[];
}

export type Weight =
  | { readonly kind: 'hard' | 'missing' }
  | { readonly kind: 'number'; readonly value: number; readonly fixed: boolean }
  | { readonly kind: 'variable'; readonly slot: number };

export interface Rule {
  readonly weight: Weight;
  readonly formula: Formula;
  /** By slot. */
  readonly variables: readonly Variable[];
  readonly stars: readonly Range[];
  /** Where the whole rule is, weight included. Its formula begins at the offset `formulaStart`. */
  readonly place: Place;
  readonly formulaStart: number;
}

export interface Program {
  readonly sources: readonly SourceFile[];
  readonly dialect: Dialect;
  /** Nothing in the text told the dialects apart, and the user named none. */
  readonly dialectGuessed: boolean;
  readonly predicates: ReadonlyMap<string, Predicate>;
  readonly functions: ReadonlyMap<string, DeclaredFunction>;
  /** The constants of each type that the program lists or uses. */
  readonly constants: ReadonlyMap<string, ReadonlySet<string>>;
  readonly rules: readonly Rule[];
}
