// Formulas and terms share one grammar, since `(a + b) < c` and `(P(a) v Q(b))` begin alike.
import { SourceError, type Range } from '#base/diagnostics';
import type { Dialect } from './program.js';
import { unsupported, type Token, type Tokens } from './tokens.js';

export type Expression = { readonly range: Range } & (
  | { readonly kind: 'leaf'; readonly token: Token }
  | {
      readonly kind: 'call' | 'operator';
      readonly name: string;
      readonly operands: readonly Expression[];
    }
  | {
      readonly kind: 'forall' | 'exists';
      readonly variables: readonly Token[];
      readonly body: Expression;
    }
);

const DEEPEST = 200;
const NEGATION = 5;
const PREFIX = 9;
const POWERS = new Map(
  ['<=>', '=>', 'v || OR', '^ , && AND', '', '= != <> < <= > >=', '+ -', '* / % & | << >>'].flatMap(
    (operators, level) => operators.split(' ').map((operator) => [operator, level + 1]),
  ),
);
POWERS.delete('');
const SYNONYMS = new Map(
  Object.entries({ '||': 'v', OR: 'v', ',': '^', '&&': '^', AND: '^', NOT: '!' }),
);

/** Where in a formula the parser is. In Tuffy's conditions, `[…]`, `^` means exclusive or. */
interface Context {
  readonly bracketed: boolean;
  readonly inCondition: boolean;
  readonly inArguments: boolean;
  readonly depth: number;
}

export function parseExpression(tokens: Tokens, dialectHints: Set<Dialect>): Expression {
  const from = (start: number): Range => ({ start, end: tokens.end });

  function quantified(context: Context): Expression {
    const { value, start } = tokens.take();
    const kind = value.toLowerCase() === 'forall' ? 'forall' : 'exists';
    if (kind === 'forall') dialectHints.add('alchemy');
    const variables = [tokens.word('a variable')];
    while (tokens.skip(',')) variables.push(tokens.word('a variable'));
    return { kind, variables, body: expression(0, context), range: from(start) };
  }

  function operand(context: Context): Expression {
    const token = tokens.peek();
    const { kind, value, start } = token;
    if (context.depth > DEEPEST) throw new SourceError('this formula is nested too deeply', token);
    const inner = { ...context, depth: context.depth + 1 };
    if (kind === 'word' && /^(exist|forall)$/i.test(value) && tokens.peek(1).kind === 'word') {
      return quantified(inner);
    }
    if (tokens.skip('(') || tokens.skip('[')) {
      const inCondition = context.inCondition || value === '[';
      const body = expression(0, { ...inner, bracketed: true, inCondition, inArguments: false });
      tokens.expect(value === '(' ? ')' : ']');
      if (value === '(') return body;
      dialectHints.add('tuffy');
      return { kind: 'operator', name: '[]', operands: [body], range: from(start) };
    }
    const number = tokens.signedNumber();
    if (number) return { kind: 'leaf', token: number, range: number };
    const name = SYNONYMS.get(value) ?? value;
    if (kind === 'symbol' ? /^[-!+*~]$/.test(name) : context.inCondition && tokens.sees('NOT')) {
      tokens.take();
      if (name === '+' || name === '*') dialectHints.add('alchemy');
      const operands = [expression(name === '!' ? NEGATION : PREFIX, inner)];
      return { kind: 'operator', name, operands, range: from(start) };
    }
    if (kind !== 'word' && kind !== 'text') {
      throw tokens.expected(context.inArguments ? 'a variable or a constant' : 'an atom');
    }
    tokens.take();
    if (kind === 'text' || tokens.peek().startsLine || !tokens.skip('(')) {
      return { kind: 'leaf', token, range: token };
    }
    const operands = tokens.list(')', () =>
      expression(0, { ...inner, bracketed: true, inArguments: true }),
    );
    return { kind: 'call', name: value, operands, range: from(start) };
  }

  function expression(above: number, context: Context): Expression {
    const { start } = tokens.peek();
    let left = operand(context);
    for (let { depth } = context; ; depth++) {
      const token = tokens.peek();
      if (context.inCondition && tokens.sees('!')) {
        throw unsupported('factorials written with `!`', token, 'write factorial(n)');
      }
      const isXor = context.inCondition && token.value === '^';
      const power = token.kind === 'text' ? 0 : (POWERS.get(isXor ? '*' : token.value) ?? 0);
      if (power <= above || (token.value === ',' && context.inArguments)) return left;
      // A line that starts with a sign or a star starts the next statement.
      if (token.startsLine && power > NEGATION && !context.bracketed) return left;
      const name = isXor ? 'bitxor' : (SYNONYMS.get(token.value) ?? token.value);
      const operands = [left];
      do {
        const { value } = tokens.take();
        if (value === ',') dialectHints.add('tuffy');
        else if (value === '<=>' || (value === '^' && !isXor)) dialectHints.add('alchemy');
        if (depth > DEEPEST) throw new SourceError('this formula is nested too deeply', token);
        operands.push(expression(power, context));
      } while ((name === 'v' || name === '^') && tokens.sees(token.value));
      left = { kind: 'operator', name, operands, range: from(start) };
    }
  }

  return expression(0, { bracketed: false, inCondition: false, inArguments: false, depth: 0 });
}
