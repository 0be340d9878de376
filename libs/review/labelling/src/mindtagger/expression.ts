import { parseExpressionAt, type AnyNode } from 'acorn';
import { asNumber, asText, FILTERS, isTrue, memberOf, type Row } from './values.js';

export interface Scope {
  readonly item: Row;
  /** The loop variables of the enclosing `ng-repeat`s. */
  readonly variables: ReadonlyMap<string, unknown>;
}

export type Expression = (scope: Scope) => unknown;

/** What an expression may name. */
export interface Names {
  readonly variables: readonly string[];
  /** Called for each column that the expression names. */
  readonly column: (name: string) => void;
}

/** Thrown for a part of a template that we do not support. The message names the part. */
export class Unsupported extends Error {}

const FILTER_CALL = '$filter_';

const same = (a: unknown, b: unknown): boolean =>
  asText(a) === asText(b) || asNumber(a) === asNumber(b);

const OPERATORS: Partial<Record<string, (a: unknown, b: unknown) => unknown>> = {
  '+': (a, b) =>
    Number.isNaN(asNumber(a) + asNumber(b)) ? asText(a) + asText(b) : asNumber(a) + asNumber(b),
  '-': (a, b) => asNumber(a) - asNumber(b),
  '*': (a, b) => asNumber(a) * asNumber(b),
  '/': (a, b) => asNumber(a) / asNumber(b),
  '<': (a, b) => asNumber(a) < asNumber(b),
  '<=': (a, b) => asNumber(a) <= asNumber(b),
  '>': (a, b) => asNumber(a) > asNumber(b),
  '>=': (a, b) => asNumber(a) >= asNumber(b),
  '==': same,
  '!=': (a, b) => !same(a, b),
  '&&': (a, b) => (isTrue(a) ? b : a),
  '||': (a, b) => (isTrue(a) ? a : b),
};

function compileNode(node: AnyNode, source: string, names: Names): Expression | undefined {
  const inner = (child: AnyNode): Expression => compile(child, source, names);
  switch (node.type) {
    case 'Literal':
      return () => node.value;
    case 'Identifier':
      return names.variables.includes(node.name)
        ? ({ variables }) => variables.get(node.name)
        : undefined;
    case 'ArrayExpression': {
      const members = node.elements.filter((each) => each !== null).map(inner);
      return (scope) => members.map((member) => member(scope));
    }
    case 'MemberExpression': {
      const { object, property, computed } = node;
      const fixed = !computed && property.type === 'Identifier' ? property.name : undefined;
      const name = fixed === undefined ? inner(property) : () => fixed;
      if (object.type === 'Identifier' && object.name === 'item') {
        if (fixed) names.column(fixed);
        return (scope) => scope.item.get(asText(name(scope)));
      }
      const whole = inner(object);
      return (scope) => memberOf(whole(scope), asText(name(scope)));
    }
    case 'UnaryExpression': {
      const operand = inner(node.argument);
      if (node.operator === '!') return (scope) => !isTrue(operand(scope));
      const sign = { '+': 1, '-': -1 }[node.operator as string];
      return sign ? (scope) => sign * asNumber(operand(scope)) : undefined;
    }
    case 'BinaryExpression':
    case 'LogicalExpression': {
      const operate = OPERATORS[node.operator.replace(/(?<=[=!]=)=/, '')];
      const [left, right] = [inner(node.left), inner(node.right)];
      return operate && ((scope) => operate(left(scope), right(scope)));
    }
    case 'ConditionalExpression': {
      const [test, yes, no] = [node.test, node.consequent, node.alternate].map(inner);
      return (scope) => (isTrue(test(scope)) ? yes : no)(scope);
    }
    case 'CallExpression': {
      if (node.callee.type !== 'Identifier' || !node.callee.name.startsWith(FILTER_CALL))
        return undefined;
      const name = node.callee.name.slice(FILTER_CALL.length);
      if (!Object.hasOwn(FILTERS, name)) throw new Unsupported(`the filter ${name}`);
      const [value, ...args] = node.arguments.map(inner);
      return (scope) => FILTERS[name](value?.(scope), ...args.map((arg) => arg(scope)));
    }
    default:
      return undefined;
  }
}

function compile(node: AnyNode, source: string, names: Names): Expression {
  const expression = compileNode(node, source, names);
  if (expression) return expression;
  throw new Unsupported(source.slice(node.start, node.end));
}

export function parseScript(source: string): AnyNode {
  try {
    return parseExpressionAt(source, 0, { ecmaVersion: 5 });
  } catch {
    throw new Unsupported(source.trim());
  }
}

/**
 * Rewrites the filter `a | f:b` as a call of `f` on `a` and `b`, so that a JavaScript parser can
 * read it. It consumes `tokens` up to the first unmatched `)`.
 */
function filtersAsCalls(tokens: string[]): string {
  const stages = [['']];
  for (let token; (token = tokens.shift()) && token !== ')';) {
    const stage = stages.at(-1)!;
    if (token === '|') stages.push(['']);
    else if (token === ':' && stages.length > 1) stage.push('');
    else stage[stage.length - 1] += token === '(' ? `(${filtersAsCalls(tokens)})` : token;
  }
  const [[first], ...filters] = stages;
  return filters.reduce(
    (value, [name, ...args]) => `${FILTER_CALL}${name.trim()}(${[value, ...args].join()})`,
    first,
  );
}

/**
 * Compiles an AngularJS expression of columns, arithmetic, comparisons and filters, with no `eval`.
 */
export function compileExpression(source: string, names: Names): Expression {
  const script = filtersAsCalls(source.match(/'[^']*'|"[^"]*"|\|\||[^]/g) ?? []);
  return compile(parseScript(script), script, names);
}
