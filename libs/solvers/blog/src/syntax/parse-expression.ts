import { SourceError, type Range } from '#base/diagnostics';
import type { Domain, Entry, Expression, Name } from './syntax-tree.js';
import type { TokenStream } from './token-stream.js';

/** The binary operators, from the lowest precedence to the highest. */
const LEVELS = ['=>', '|', '&', '== != < > <= >=', '+ -', '* / %', '^'];
const LEVEL_OF = new Map(LEVELS.flatMap((all, level) => all.split(' ').map((one) => [one, level])));
const COMPARISON = LEVEL_OF.get('==')!;
const POWER = LEVEL_OF.get('^')!;

/**
 * Where our precedence differs from the Java BLOG's. In `a KEY b VALUE c` we apply the second
 * operator first, and it goes from left to right, so we warn.
 */
const LEVELLED_IN_JAVA: Readonly<Record<string, string>> = {
  '|': '&',
  '*': '^',
  '/': '^',
  '%': '^',
  '^': '^',
  negate: '^',
};

const parenthesized = new WeakSet<Expression>();

function operation(operator: string, args: readonly Expression[], range: Range): Expression {
  return { kind: 'operation', operator, args, range };
}

function warnOfOrder(tokens: TokenStream, operator: string, right: Expression): void {
  if (right.kind !== 'operation' || parenthesized.has(right)) return;
  if (LEVELLED_IN_JAVA[operator] !== right.operator) return;
  tokens.warnings.push({
    message: `this \`${right.operator}\` is applied first, where the Java BLOG goes from left to right`,
    range: right.range,
    hint: 'add parentheses to say which is meant',
  });
}

export function parseExpression(tokens: TokenStream, loosest = 0): Expression {
  const first = tokens.peek();
  let left = parseUnary(tokens);
  for (let level; (level = LEVEL_OF.get(tokens.word) ?? -1) >= loosest;) {
    const operator = tokens.next().text;
    const right = parseExpression(tokens, level === POWER ? level : level + 1);
    warnOfOrder(tokens, operator, right);
    left = operation(operator, [left, right], tokens.since(first));
    if (level === COMPARISON && LEVEL_OF.get(tokens.word) === COMPARISON) {
      const hint = 'join them with `&`';
      throw new SourceError('comparisons do not chain', tokens.peek().range, { hint });
    }
  }
  return left;
}

function parseUnary(tokens: TokenStream): Expression {
  const first = tokens.peek();
  if (tokens.accept('-')) {
    const operand = parseExpression(tokens, POWER);
    warnOfOrder(tokens, 'negate', operand);
    return operation('-', [operand], tokens.since(first));
  }
  if (tokens.accept('!') || tokens.accept('@')) {
    return operation(first.text, [parseUnary(tokens)], tokens.since(first));
  }
  if (tokens.accept('#')) {
    const set = tokens.word === '{' ? parsePrimary(tokens) : everyObject(tokens.name('a type'));
    return operation('#', [set], tokens.since(first));
  }
  let operand = parsePrimary(tokens);
  while (tokens.accept('[')) {
    const index = parseExpression(tokens);
    tokens.expect(']');
    operand = operation('[]', [operand, index], tokens.since(first));
  }
  return operand;
}

function everyObject(type: Name): Expression {
  const { range } = type;
  const name = { text: '#', range };
  const head: Expression = { kind: 'call', name, args: [], range };
  const domain = { parameters: [{ type, name }] };
  return { kind: 'comprehension', of: 'set', head, domain, range };
}

function parsePrimary(tokens: TokenStream): Expression {
  const first = tokens.peek();
  const { kind, text, range } = first;
  if (kind === 'name') {
    const name = tokens.name('a name');
    const args = tokens.parenthesized(() => parseExpression(tokens));
    return { kind: 'call', name, args, range: tokens.since(first) };
  }
  const literal = (type: string, value: number | string | boolean | null): Expression => {
    tokens.next();
    return { kind: 'literal', type, value, range };
  };
  if (kind === 'string') return literal('String', text);
  if (kind === 'number') {
    const isInteger = /^\d+$/.test(text);
    if (isInteger ? Number.isSafeInteger(+text) : Number.isFinite(+text)) {
      return literal(isInteger ? 'Integer' : 'Real', +text);
    }
    throw new SourceError('this number is too large', range, {
      hint: 'an Integer is below 2^53, and a Real below 1e308',
    });
  }
  switch (tokens.word) {
    case 'true':
    case 'false':
      return literal('Boolean', text === 'true');
    case 'null':
      return literal('null', null);
    case '(': {
      tokens.next();
      const inner = parseExpression(tokens);
      tokens.expect(')');
      parenthesized.add(inner);
      return inner;
    }
    case '[':
      return parseList(tokens);
    case '{':
      return parseBraces(tokens);
    case 'if':
      return parseIf(tokens);
    case 'case':
      return parseCase(tokens);
    case 'exists':
    case 'forall':
      return parseQuantifier(tokens);
    default:
      return tokens.unexpected('an expression');
  }
}

function parseIf(tokens: TokenStream): Expression {
  const first = tokens.next();
  const condition = parseExpression(tokens);
  tokens.expect('then');
  const then = parseExpression(tokens);
  const otherwise = tokens.accept('else') ? parseExpression(tokens) : undefined;
  return { kind: 'if', condition, then, otherwise, range: tokens.since(first) };
}

function parseCase(tokens: TokenStream): Expression {
  const first = tokens.next();
  const subject = parseExpression(tokens);
  tokens.expect('in');
  tokens.expect('{');
  const entries = parseEntries(tokens, parseExpression(tokens));
  return { kind: 'case', subject, entries, range: tokens.since(first) };
}

/** `forall T x p` is `!exists T x !p`, and `forall T x p => q` is `!exists T x p & !q`. */
function parseQuantifier(tokens: TokenStream): Expression {
  const first = tokens.next();
  const parameters = [tokens.parameter()];
  const body = parseExpression(tokens);
  const range = tokens.since(first);
  const not = (operand: Expression): Expression => operation('!', [operand], operand.range);
  const exists = (condition: Expression): Expression => {
    return { kind: 'exists', domain: { parameters, condition }, range };
  };
  if (first.text === 'exists') return exists(body);
  if (body.kind !== 'operation' || body.operator !== '=>') return not(exists(not(body)));
  return not(exists(operation('&', [body.args[0], not(body.args[1])], body.range)));
}

/** What follows `for`. */
export function parseDomain(tokens: TokenStream): Domain {
  const parameters = tokens.commaSeparated(() => tokens.parameter());
  return { parameters, condition: tokens.accept(':') ? parseExpression(tokens) : undefined };
}

function parseComprehension(
  tokens: TokenStream,
  first: { readonly range: Range },
  of: 'list' | 'set',
  items: readonly Expression[],
): Expression {
  const range = { start: items[0].range.start, end: items.at(-1)!.range.end };
  const head: Expression = items.length === 1 ? items[0] : { kind: 'list', items, range };
  const domain = parseDomain(tokens);
  tokens.expect(of === 'set' ? '}' : ']');
  return { kind: 'comprehension', of, head, domain, range: tokens.since(first) };
}

function parseList(tokens: TokenStream): Expression {
  const first = tokens.next();
  if (tokens.accept(']')) return { kind: 'list', items: [], range: tokens.since(first) };
  const row = (): Expression[] => tokens.commaSeparated(() => parseExpression(tokens));
  const rows = [row()];
  if (tokens.accept('for')) return parseComprehension(tokens, first, 'list', rows[0]);
  while (tokens.accept(';')) rows.push(row());
  if (!tokens.accept(']')) tokens.unexpected('`,`, `;` or `]`');
  const range = tokens.since(first);
  return rows.length > 1
    ? { kind: 'matrix', rows, range }
    : { kind: 'list', items: rows[0], range };
}

function parseBraces(tokens: TokenStream): Expression {
  const first = tokens.next();
  if (tokens.accept('}')) return { kind: 'set', items: [], range: tokens.since(first) };
  const items = tokens.commaSeparated(() => parseExpression(tokens));
  if (tokens.accept('for')) return parseComprehension(tokens, first, 'set', items);
  if (items.length === 1 && tokens.word === '->') {
    return { kind: 'map', entries: parseEntries(tokens, items[0]), range: tokens.since(first) };
  }
  if (!tokens.accept('}')) tokens.unexpected('`,` or `}`');
  return { kind: 'set', items, range: tokens.since(first) };
}

/** Parses the rest of a map after its first key: `-> value, key -> value, … }`. */
function parseEntries(tokens: TokenStream, firstKey: Expression): Entry[] {
  const entries: Entry[] = [];
  for (let key = firstKey; ; key = parseExpression(tokens)) {
    tokens.expect('->');
    entries.push([key, parseExpression(tokens)]);
    if (tokens.accept('}')) return entries;
    if (!tokens.accept(',')) tokens.unexpected('`,` or `}`');
  }
}
