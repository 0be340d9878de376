import { parseType } from './parse-type.js';
import {
  children,
  span,
  type Arithmetic,
  type Body,
  type Comparison,
  type Expression,
  type Literal,
  type Quantifier,
} from './syntax-tree.js';
import type { TokenStream } from './token-stream.js';

/** Every later stage recurses over expressions, so this bounds their stacks too. */
const DEEPEST_NESTING = 200;

/** As in SQL: the higher, the tighter. */
export const PRECEDENCE: Readonly<Record<Arithmetic, number>> = {
  '||': 1,
  '&': 1,
  '+': 2,
  '-': 2,
  '*': 3,
  '/': 3,
  '%': 3,
};
const COMPARISONS = new Set(['=', '!=', '<>', '<', '<=', '>', '>=']);
const QUANTIFIERS = new Set(['EXISTS', 'ALL', 'OPTIONAL']);
const CONSTANTS = new Map<string, Literal>([
  ['TRUE', { kind: 'boolean', value: true }],
  ['FALSE', { kind: 'boolean', value: false }],
  ['NULL', { kind: 'null' }],
]);

/** Parses the expressions and bodies of one statement, by precedence climbing. */
export class ExpressionParser {
  private depth = 0;
  private readonly heights = new Map<Expression, number>();

  constructor(private readonly input: TokenStream) {}

  expression(): Expression {
    const conjunction = (): Expression => this.junction('and', 'and', () => this.negation());
    return this.nested(() => this.junction('or', 'or', conjunction));
  }

  /** Bodies joined by `;`, or by an `or` that stands between atoms. */
  bodies(): Body[] {
    return this.input
      .separated(';', () => this.body())
      .flatMap((body) => {
        if (body.length > 1 || body[0].kind !== 'or') return [body];
        const alternatives = body[0].operands.map(conjuncts);
        const hasAtom = (each: Body): boolean => each.some(({ kind }) => kind === 'call');
        return alternatives.some(hasAtom) ? alternatives : [body];
      });
  }

  private body(): Body {
    return this.input.separated(',', () => this.expression()).flatMap(conjuncts);
  }

  /** Between square brackets and after `if`, `,` is and, and `;` is or. */
  private condition(): Expression {
    return this.junction('or', ';', () => this.junction('and', ',', () => this.expression()));
  }

  private junction(kind: 'and' | 'or', separator: string, operand: () => Expression): Expression {
    const operands = [operand()];
    while (this.input.acceptAnyCase(separator)) operands.push(operand());
    if (operands.length === 1) return operands[0];
    return this.node({ kind, operands, range: this.input.since(operands[0]) });
  }

  private negation(): Expression {
    const { input } = this;
    const isNot = input.word().toLowerCase() === 'not' && this.startsOperand(1);
    if (!isNot && !input.at('!')) return this.comparison();
    const first = input.next();
    const operand = this.nested(() => this.negation());
    return this.node({ kind: 'not', operand, range: span(first, operand) });
  }

  private comparison(): Expression {
    const { input } = this;
    const left = this.arithmetic(1);
    if (input.acceptAnyCase('is')) {
      const not = input.acceptAnyCase('not') ? 'NOT ' : '';
      const constant = input.word().toUpperCase();
      if (!CONSTANTS.has(constant)) {
        input.unexpected('`NULL`, `TRUE` or `FALSE`', 'compare other values with `=` or `!=`');
      }
      input.next();
      const test = `IS ${not}${constant}`;
      return this.node({ kind: 'is', operand: left, test, range: input.since(left) });
    }
    const like = /^(NOT )?I?LIKE(?= |$)/.exec(`${input.word()} ${input.word(1)}`.toUpperCase());
    if (like) {
      input.position += like[1] ? 2 : 1;
      const right = this.arithmetic(1);
      return this.node({ kind: 'like', operator: like[0], left, right, range: span(left, right) });
    }
    if (!COMPARISONS.has(input.word())) return left;
    const operator = input.next().text.replace('<>', '!=') as Comparison;
    const right = this.arithmetic(1);
    if (COMPARISONS.has(input.word())) {
      const hint = 'write `a < b, b < c`';
      input.abandon('syntax', input.peek().range, 'comparisons cannot be chained', hint);
    }
    return this.node({ kind: 'comparison', operator, left, right, range: span(left, right) });
  }

  private arithmetic(loosest: number): Expression {
    const { input } = this;
    let left = this.signed();
    for (;;) {
      const operator = input.word() as Arithmetic;
      if (!(PRECEDENCE[operator] >= loosest)) return left;
      const meansDistinct = operator === '*' && [':-', '?-', '|'].includes(input.word(1));
      if (meansDistinct) return left;
      input.next();
      const right = this.arithmetic(PRECEDENCE[operator] + 1);
      left = this.node({ kind: 'arithmetic', operator, left, right, range: span(left, right) });
    }
  }

  private signed(): Expression {
    const { input } = this;
    if (!input.at('-') || input.peek(1).kind === 'number') return this.suffixed();
    const first = input.next();
    const operand = this.nested(() => this.signed());
    return this.node({ kind: 'minus', operand, range: span(first, operand) });
  }

  private suffixed(): Expression {
    const { input } = this;
    let operand = this.primary();
    for (;;) {
      // `r(x) [x > 1]` has lost a comma, and is not a subscript.
      const detached = operand.kind === 'call' && input.peek().range.start > operand.range.end;
      if (input.accept('::')) {
        const type = parseType(input);
        operand = this.node({ kind: 'cast', operand, type, range: span(operand, type) });
      } else if (!detached && input.accept('[')) {
        const index = this.expression();
        input.expect(']', 'an element of an array is written `array[index]`');
        const range = input.since(operand);
        operand = this.node({ kind: 'element', array: operand, index, range });
      } else return operand;
    }
  }

  private primary(): Expression {
    const { input } = this;
    const first = input.peek();
    const literal = this.literal();
    if (literal) return { kind: 'literal', literal, range: input.since(first) };
    if (input.at('(') || input.at('[')) {
      const closing = input.next().text === '(' ? ')' : ']';
      const operand = closing === ')' ? this.expression() : this.condition();
      input.expect(closing, 'close each bracket; conditions are grouped as `[a, b; c]`');
      return this.node({ kind: 'group', operand, range: input.since(first) });
    }
    if (input.accept('_')) return { kind: 'placeholder', range: first.range };
    if (input.at('if') && this.startsOperand(1)) return this.conditional();
    if (this.atQuantifier()) return this.quantifier();
    const name = input.name(
      'a value',
      input.at(',', -1) ? 'remove the comma before it' : 'write a variable, a constant or a call',
    );
    if (!input.at('(')) return { kind: 'variable', name: name.text, range: name.range };
    const args = this.callArguments(name.text);
    return this.node({ kind: 'call', name, args, range: input.since(name) });
  }

  private literal(): Literal | undefined {
    const { input } = this;
    const sign = input.accept('-') ? '-' : '';
    const { kind } = input.peek();
    if (kind === 'number') return { kind, digits: sign + input.next().text };
    if (kind === 'string') return { kind, value: input.next().text };
    return CONSTANTS.has(input.word()) ? CONSTANTS.get(input.next().text) : undefined;
  }

  private callArguments(name: string): Expression[] {
    const { input } = this;
    if (input.at(')', 1)) {
      input.position += 2;
      return [];
    }
    return input.parenthesized('arguments', () =>
      name.toLowerCase() === 'count' && input.at('*')
        ? { kind: 'literal', literal: { kind: 'number', digits: '1' }, range: input.next().range }
        : this.expression(),
    );
  }

  private conditional(): Expression {
    const { input } = this;
    const hint = 'write `if … then … else if … then … else … end`, with one `end`';
    const first = input.next();
    const cases = [];
    let otherwise: Expression | undefined;
    do {
      const when = this.condition();
      input.expect('then', hint);
      cases.push({ when, then: this.expression() });
      if (!input.accept('else')) break;
      if (!input.accept('if')) otherwise = this.expression();
    } while (!otherwise);
    input.expect('end', hint);
    return this.node({ kind: 'if', cases, otherwise, range: input.since(first) });
  }

  /** In lower case it needs an atom after it, since `all[i]` is an element of an array. */
  private atQuantifier(): boolean {
    const { input } = this;
    if (!input.at('[', 1) || !QUANTIFIERS.has(input.word().toUpperCase())) return false;
    return QUANTIFIERS.has(input.word()) || (input.atName(2) && input.at('(', 3));
  }

  private quantifier(): Expression {
    const { input } = this;
    const first = input.next();
    const quantifier = first.text.toUpperCase() as Quantifier;
    input.next();
    const body = this.body();
    if (!input.accept(']')) {
      input.unexpected('`,` or `]`', `write \`${quantifier}[atom, condition, …]\``);
    }
    return this.node({ kind: 'quantifier', quantifier, body, range: input.since(first) });
  }

  private startsOperand(ahead: number): boolean {
    const { kind, text } = this.input.peek(ahead);
    return kind === 'symbol' ? '([!-'.includes(text) : kind !== 'end';
  }

  private nested(parse: () => Expression): Expression {
    if (++this.depth > DEEPEST_NESTING) this.tooDeep();
    const expression = parse();
    this.depth--;
    return expression;
  }

  /**
   * Checks a new node's depth. A chain such as `a + b + c` makes a deep tree even though the parser
   * does not recurse.
   */
  private node(expression: Expression): Expression {
    let below = 0;
    for (const child of children(expression)) below = Math.max(below, this.heights.get(child) ?? 0);
    if (below >= DEEPEST_NESTING) this.tooDeep();
    this.heights.set(expression, below + 1);
    return expression;
  }

  private tooDeep(): never {
    const message = `this expression is nested more than ${DEEPEST_NESTING} levels deep`;
    const hint = 'work out a part of it in a rule of its own';
    this.input.abandon('too-deep', this.input.previous.range, message, hint);
  }
}

function conjuncts(expression: Expression): Body {
  return expression.kind === 'and' ? expression.operands : [expression];
}
