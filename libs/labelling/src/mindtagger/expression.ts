import { parseExpressionAt, type AnyNode } from 'acorn';
import { parseList } from '../parse-list.js';

/** An item's values, by column. */
export type Row = ReadonlyMap<string, string | null>;
export type Expression = (row: Row) => unknown;

/** An expression that is more than this reads of AngularJS. The message names the part. */
export class Unsupported extends Error {}

export const asList = (value: unknown): unknown[] | undefined =>
  Array.isArray(value) ? value : typeof value === 'string' ? parseList(value) : undefined;

export const asText = (value: unknown = null): string =>
  value === null ? '' : typeof value === 'string' ? value : JSON.stringify(value);

/** A cell is text, and one that is empty is no number. */
export const asNumber = (value: unknown): number =>
  asText(value).trim() === '' ? NaN : Number(value);

const FILTERS: Readonly<Record<string, (value: unknown, ...args: unknown[]) => unknown>> = {
  number: (value, digits = 3) =>
    Number.isNaN(asNumber(value)) ? '' : asNumber(value).toFixed(Number(digits)),
  concatArray: (value, _, glue = ' ') => asList(value)?.map(asText).join(asText(glue)) ?? value,
  parsedArray: asList,
  parsedPostgresArray: (value, at) =>
    at === undefined ? asList(value) : asList(value)?.[Number(at)],
  parsedPythonArray: (value, at) => FILTERS.parsedPostgresArray(value, at),
  filterArrayByIndexes: (value, indexes) =>
    asList(indexes)?.map((at) => asList(value)?.[Number(at)]),
  json: (value) => value,
  uppercase: (value) => asText(value).toUpperCase(),
  lowercase: (value) => asText(value).toLowerCase(),
};

function memberOf(value: unknown, name: string): unknown {
  let whole = asList(value) ?? value;
  if (typeof value === 'string' && /^\{\s*"[^"]*"\s*:/.test(value)) {
    try {
      whole = JSON.parse(value);
    } catch {
      // It is text that only starts like an object.
    }
  }
  return Object.hasOwn(Object(whole) as object, name)
    ? (whole as Record<string, unknown>)[name]
    : undefined;
}

function compile(node: AnyNode, source: string, column: (name: string) => void): Expression {
  const inner = (child: AnyNode): Expression => compile(child, source, column);
  if (node.type === 'Literal') return () => node.value;
  if (node.type === 'ArrayExpression') {
    const members = node.elements.map((each) => inner(each!));
    return (row) => members.map((member) => member(row));
  }
  if (node.type === 'MemberExpression') {
    const { object, property, computed } = node;
    const name =
      !computed && property.type === 'Identifier' ? () => property.name : inner(property);
    if (object.type === 'Identifier' && object.name === 'item') {
      if (!computed || property.type === 'Literal') column(asText(name(new Map())));
      return (row) => row.get(asText(name(row)));
    }
    const whole = inner(object);
    return (row) => memberOf(whole(row), asText(name(row)));
  }
  if (node.type === 'UnaryExpression' && '+-'.includes(node.operator)) {
    const operand = inner(node.argument);
    return (row) => (node.operator === '-' ? -1 : 1) * asNumber(operand(row));
  }
  if (node.type === 'BinaryExpression' && ['+', '-', '*', '/'].includes(node.operator)) {
    const [left, right] = [inner(node.left), inner(node.right)];
    return (row) => {
      const [a, b] = [asNumber(left(row)), asNumber(right(row))];
      if (node.operator !== '+')
        return { '-': a - b, '*': a * b }[node.operator as string] ?? a / b;
      return Number.isNaN(a + b) ? asText(left(row)) + asText(right(row)) : a + b;
    };
  }
  throw new Unsupported(source.slice(node.start, node.end));
}

export function parseScript(source: string): AnyNode {
  try {
    return parseExpressionAt(source, 0, { ecmaVersion: 5 });
  } catch {
    throw new Unsupported(source.trim());
  }
}

const splitAt = (sign: string, text: string): string[] =>
  text.match(new RegExp(`(?:'[^']*'|"[^"]*"|\\|\\||[^${sign}])+`, 'g')) ?? [''];

/** Reads columns, arithmetic and filters, and runs no code. `column` hears of each column that it names. */
export function compileExpression(source: string, column: (name: string) => void): Expression {
  const plain = (text: string): Expression => compile(parseScript(text), text, column);
  const [first, ...filters] = splitAt('|', source);
  return filters.reduce((before: Expression, filter) => {
    const [name, ...given] = splitAt(':', filter).map((word) => word.trim());
    if (!Object.hasOwn(FILTERS, name)) throw new Unsupported(`the filter ${name}`);
    const args = given.map(plain);
    return (row) => FILTERS[name](before(row), ...args.map((arg) => arg(row)));
  }, plain(first));
}
