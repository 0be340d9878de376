import type { Range } from '#base/diagnostics';

export interface Name {
  readonly text: string;
  readonly range: Range;
}

/** `Ball b`. An array type's name ends in `[]`. */
export interface Parameter {
  readonly type: Name;
  readonly name: Name;
}

/** `for Ball b, Draw d : condition`. */
export interface Domain {
  readonly parameters: readonly Parameter[];
  readonly condition?: Expression;
}

export type Entry = readonly [key: Expression, value: Expression];

export type Expression = { readonly range: Range } & (
  | { readonly kind: 'literal'; readonly type: string; readonly value: Literal }
  | { readonly kind: 'call'; readonly name: Name; readonly args: readonly Expression[] }
  /** Indexing is the operator `[]`. */
  | { readonly kind: 'operation'; readonly operator: string; readonly args: readonly Expression[] }
  | { readonly kind: 'list' | 'set'; readonly items: readonly Expression[] }
  | { readonly kind: 'matrix'; readonly rows: readonly (readonly Expression[])[] }
  | { readonly kind: 'map'; readonly entries: readonly Entry[] }
  | { readonly kind: 'case'; readonly subject: Expression; readonly entries: readonly Entry[] }
  | {
      readonly kind: 'if';
      readonly condition: Expression;
      readonly then: Expression;
      readonly otherwise?: Expression;
    }
  | {
      readonly kind: 'comprehension';
      readonly of: 'list' | 'set';
      readonly head: Expression;
      readonly domain: Domain;
    }
  | { readonly kind: 'exists'; readonly domain: Domain }
);

export type Literal = number | string | boolean | null;

export type Statement = { readonly range: Range } & (
  | { readonly kind: 'type'; readonly name: Name }
  | {
      readonly kind: 'distinct';
      readonly type: Name;
      readonly objects: readonly { readonly name: Name; readonly count?: number }[];
    }
  | {
      readonly kind: 'fixed' | 'random' | 'origin';
      readonly type: Name;
      readonly name: Name;
      readonly parameters: readonly Parameter[];
      readonly body?: Expression;
    }
  | {
      readonly kind: 'number';
      readonly type: Name;
      readonly origins: readonly { readonly origin: Name; readonly name: Name }[];
      readonly body: Expression;
    }
  | { readonly kind: 'obs'; readonly subject: Expression; readonly value: Expression }
  | { readonly kind: 'query'; readonly subject: Expression; readonly domain?: Domain }
);

export type StatementOf<Kind> = Statement & { readonly kind: Kind };
export type ExpressionOf<Kind> = Expression & { readonly kind: Kind };
