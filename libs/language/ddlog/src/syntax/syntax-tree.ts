import type { Range } from '#base/diagnostics';

export interface Name {
  readonly text: string;
  readonly range: Range;
}

export type Literal =
  | { readonly kind: 'string'; readonly value: string }
  /** Kept as written, so that no digit of a 64-bit integer is lost. */
  | { readonly kind: 'number'; readonly digits: string }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'null' };

export type Arithmetic = '||' | '&' | '+' | '-' | '*' | '/' | '%';
export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type Quantifier = 'EXISTS' | 'ALL' | 'OPTIONAL';

/** Values and conditions share one grammar; types tell them apart. */
export type Expression = { readonly range: Range } & (
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'placeholder' }
  | { readonly kind: 'literal'; readonly literal: Literal }
  | { readonly kind: 'call'; readonly name: Name; readonly args: readonly Expression[] }
  | ({ readonly kind: 'arithmetic'; readonly operator: Arithmetic } & Operands)
  | ({ readonly kind: 'comparison'; readonly operator: Comparison } & Operands)
  | ({ readonly kind: 'like'; readonly operator: string } & Operands)
  | { readonly kind: 'is'; readonly operand: Expression; readonly test: string }
  /** A group is a pair of parentheses or square brackets. */
  | { readonly kind: 'group' | 'not' | 'minus'; readonly operand: Expression }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Expression[] }
  | { readonly kind: 'cast'; readonly operand: Expression; readonly type: Name }
  | { readonly kind: 'element'; readonly array: Expression; readonly index: Expression }
  | {
      readonly kind: 'if';
      readonly cases: readonly { readonly when: Expression; readonly then: Expression }[];
      readonly otherwise?: Expression;
    }
  | { readonly kind: 'quantifier'; readonly quantifier: Quantifier; readonly body: Body }
);

interface Operands {
  readonly left: Expression;
  readonly right: Expression;
}

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

export type Atom = ExpressionOf<'call'>;

/** A conjunction. Its bare calls are atoms, and the rest are conditions and quantifiers. */
export type Body = readonly Expression[];

export interface AnnotationUse {
  /** In lower case, since annotations are known in any case. */
  readonly name: string;
  readonly args: readonly { readonly name?: string; readonly value: Expression }[];
  readonly range: Range;
}

export interface ColumnDeclaration {
  readonly name: Name;
  /** In lower case and with regular spacing. */
  readonly type: Name;
  readonly annotations: readonly AnnotationUse[];
}

export interface HeadTerm {
  readonly value: Expression;
  readonly annotations: readonly AnnotationUse[];
}

export interface Head {
  readonly name: Name;
  readonly terms: readonly HeadTerm[];
  readonly range: Range;
}

/** Everything after a head: `* | 10 :- a(x); b(x)`. */
export interface Tail {
  readonly distinct?: Range;
  readonly limit?: string;
  readonly bodies: readonly Body[];
}

export type RowType =
  | { readonly kind: 'columns'; readonly columns: readonly ColumnDeclaration[] }
  | { readonly kind: 'like'; readonly relation: Name };

export type Connective = 'istrue' | 'imply' | 'or' | 'and' | 'equal';

export type Statement = {
  readonly annotations: readonly AnnotationUse[];
  readonly range: Range;
} & (
  | {
      readonly kind: 'relation';
      readonly name: Name;
      readonly variable: boolean;
      readonly columns: readonly ColumnDeclaration[];
    }
  | {
      readonly kind: 'function';
      readonly name: Name;
      /** Absent for a function that takes whole relations, which has no `format` either. */
      readonly over?: RowType;
      readonly returns: RowType;
      readonly command: Name;
      readonly format?: 'tsj' | 'tsv' | 'json';
    }
  | {
      readonly kind: 'rule';
      readonly head: Head;
      readonly label?: Expression;
      readonly truthiness?: Expression;
      readonly tail: Tail;
    }
  | {
      readonly kind: 'call';
      readonly target: Name;
      readonly head: Head;
      readonly tail: Tail;
      /** `r += f(a, b).`: its body stands for those relations, with an empty atom for each. */
      readonly whole?: boolean;
    }
  | {
      readonly kind: 'inference';
      readonly connective: Connective;
      readonly heads: readonly { readonly atom: Atom; readonly negated: boolean }[];
      readonly tail: Tail;
    }
  | { readonly kind: 'query'; readonly terms: readonly HeadTerm[]; readonly tail: Tail }
);

export type StatementOf<Kind extends Statement['kind']> = Statement & { readonly kind: Kind };

export interface SyntaxTree {
  readonly statements: readonly Statement[];
  /** What the statements that did not parse may have defined, in lower case. */
  readonly damagedNames: ReadonlySet<string>;
}

export function span(first: { range: Range }, last: { range: Range }): Range {
  return { start: first.range.start, end: last.range.end };
}

export function statementsOf<Kind extends Statement['kind']>(
  tree: SyntaxTree,
  kind: Kind,
): StatementOf<Kind>[] {
  return tree.statements.filter((each): each is StatementOf<Kind> => each.kind === kind);
}

export function ungrouped(expression: Expression): Expression {
  return expression.kind === 'group' ? ungrouped(expression.operand) : expression;
}

export function children(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'variable':
    case 'placeholder':
    case 'literal':
      return [];
    case 'call':
      return expression.args;
    case 'arithmetic':
    case 'comparison':
    case 'like':
      return [expression.left, expression.right];
    case 'is':
    case 'group':
    case 'not':
    case 'minus':
    case 'cast':
      return [expression.operand];
    case 'and':
    case 'or':
      return expression.operands;
    case 'element':
      return [expression.array, expression.index];
    case 'if':
      return expression.cases
        .flatMap(({ when, then }) => [when, then])
        .concat(expression.otherwise ?? []);
    case 'quantifier':
      return expression.body;
  }
}

/** Every expression of a statement, each before its children. */
export function expressionsIn(statement: Statement): Expression[] {
  const found: Expression[] = [];
  const visit = (expression: Expression): void => {
    found.push(expression);
    children(expression).forEach(visit);
  };
  for (const { args } of statement.annotations) args.forEach(({ value }) => visit(value));
  if (statement.kind === 'relation' || statement.kind === 'function') return found;
  if (statement.kind === 'inference') statement.heads.forEach(({ atom }) => visit(atom));
  else {
    const { terms } = statement.kind === 'query' ? statement : statement.head;
    terms.forEach(({ value }) => visit(value));
  }
  if (statement.kind === 'rule') {
    for (const each of [statement.label, statement.truthiness]) if (each) visit(each);
  }
  statement.tail.bodies.flat().forEach(visit);
  return found;
}

/** A statement's bodies, and those of the quantifiers in it. */
export function bodiesIn(statement: Statement): Body[] {
  const inner = expressionsIn(statement).filter((each) => each.kind === 'quantifier');
  return ('tail' in statement ? statement.tail.bodies : []).concat(inner.map(({ body }) => body));
}
