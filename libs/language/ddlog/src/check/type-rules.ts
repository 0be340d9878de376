import type { Range } from '#base/diagnostics';
import {
  canMeet,
  canRead,
  canStore,
  commonType,
  elementType,
  familyOf,
  lacksOrder,
  UNTYPED,
} from '../column-types.js';
import { excerpt } from '../reporter.js';
import { cast, predicate, type Term } from '../sql/query-tree.js';
import type { Arithmetic, Comparison } from '../syntax/syntax-tree.js';
import type { Context } from './scope.js';

/** A checked expression, and where it was written. */
export interface Value {
  readonly term: Term;
  readonly range: Range;
  /** What messages call it, if not its source. */
  readonly title?: string;
}

const LONGEST_QUOTE = 40;

function titleOf({ range, title }: Value, { text }: Context): string {
  const end = Math.min(range.end, range.start + LONGEST_QUOTE);
  return title ?? `\`${excerpt(text, { ...range, end })}${end < range.end ? '…' : ''}\``;
}

export function describeValue(value: Value, context: Context): string {
  const { type } = value.term;
  return `${titleOf(value, context)} is ${type === UNTYPED ? 'text' : type}`;
}

function stringOf(term: Term): string | undefined {
  return term.kind === 'constant' ? /^E?'([^]*)'$/.exec(term.sql)?.[1] : undefined;
}

function canBe(term: Term, type: string | undefined): boolean {
  const text = term.type === UNTYPED ? stringOf(term) : undefined;
  return text === undefined || canRead(text, type);
}

/** Reports two values that have no common type. */
export function checkMeet(first: Value, second: Value, range: Range, context: Context): boolean {
  const [a, b] = [first.term, second.term];
  if (canMeet(a.type, b.type) && canBe(a, b.type) && canBe(b, a.type)) return true;
  const message = `${describeValue(first, context)}, but ${describeValue(second, context)}`;
  const hint = 'check the order of the columns, or convert one of the two with `::type`';
  context.report.error('type-mismatch', range, message, hint);
  return false;
}

/**
 * Gives a term the type that its place needs. A bare constant takes that type by itself, but
 * PostgreSQL makes a CASE of constants text, so that needs a cast.
 */
function settle(term: Term, type: string | undefined): Term {
  const needsCast = term.type === UNTYPED && term.kind !== 'constant';
  return needsCast && type && type !== UNTYPED ? cast(term, type) : term;
}

export function compare(
  operator: Comparison,
  left: Value,
  right: Value,
  range: Range,
  context: Context,
): Term {
  checkMeet(left, right, range, context);
  if (
    [left, right].some(({ term }) => term.kind === 'constant' && term.sql === 'NULL' && term.type)
  ) {
    const hint = 'test a variable with `IS NULL` or `IS NOT NULL`';
    context.report.warning('null-comparison', range, 'a comparison with NULL never holds', hint);
  }
  const asText = lacksOrder(left.term.type) || lacksOrder(right.term.type);
  const operands = [settle(left.term, right.term.type), settle(right.term, left.term.type)];
  return predicate(operator, asText ? operands.map((term) => cast(term, 'text')) : operands);
}

/** Reports a value that is known not to be of one of the families. */
export function checkFamily(
  value: Value,
  families: readonly string[],
  need: string,
  hint: string,
  context: Context,
): boolean {
  const family = familyOf(value.term.type);
  if (!family || families.includes(family)) return true;
  const message = `${describeValue(value, context)}, but ${need}`;
  context.report.error('type-mismatch', value.range, message, hint);
  return false;
}

export function asCondition(value: Value, context: Context): Term {
  if (!canMeet(value.term.type, 'boolean') || !canBe(value.term, 'boolean')) {
    const message = `${describeValue(value, context)}, but a condition is true or false`;
    context.report.error('type-mismatch', value.range, message, 'compare it with something');
  }
  return settle(value.term, 'boolean');
}

export function calculate(operator: Arithmetic, left: Value, right: Value, context: Context): Term {
  const [a, b] = [left.term, right.term];
  if (operator === '||') {
    const type = concatenationType(left, right, context);
    return { kind: 'infix', operator, operands: [a, b], type };
  }
  const hint =
    operator === '+' ? 'text is joined with `||`' : 'convert it with `::int` or `::float`';
  const families = ['number', 'moment', 'jsonb'];
  const sound = [left, right].every((value) =>
    checkFamily(value, families, `\`${operator}\` needs numbers`, hint, context),
  );
  const common = sound ? commonType(a.type, b.type) : undefined;
  let type = familyOf(common) === 'number' ? common?.replace(/\(.*/, '') : undefined;
  if (type && !checkMeet(left, right, { ...left.range, end: right.range.end }, context)) {
    type = undefined;
  }
  // PostgreSQL has no operators between `real` and the exact types.
  const widened = type === 'real' && a.type !== b.type ? 'double precision' : type;
  return { kind: 'infix', operator, operands: [settle(a, type), settle(b, type)], type: widened };
}

function concatenationType(left: Value, right: Value, context: Context): string | undefined {
  const types = [left.term.type, right.term.type];
  if (types.some(elementType)) {
    const element = types.map((type) => elementType(type) ?? type).reduce(commonType);
    return element && `${element}[]`;
  }
  const families = types.map((type) => (type === UNTYPED ? 'text' : familyOf(type)));
  if (families.some((family) => !family || family === 'jsonb' || family === 'bytea')) {
    return undefined;
  }
  if (families.includes('text')) return 'text';
  checkFamily(left, [], '`||` joins text or arrays', 'convert it with `::text`', context);
  return undefined;
}

/** The value in the type of the column that it goes into. */
export function store(value: Value, type: string, place: string, context: Context): Term {
  const { term, range } = value;
  if (!canStore(term.type, type) || !canBe(term, type)) {
    const message = `${describeValue(value, context)}, but ${place} is ${type}`;
    const hint = `check the order of the columns, or ${conversion(term.type, type)}`;
    context.report.error('type-mismatch', range, message, hint);
  }
  const isExact = term.type === type && (term.kind === 'column' || term.kind === 'cast');
  return isExact ? term : cast(term, type);
}

function conversion(from: string | undefined, to: string): string {
  if (from?.startsWith('json')) return `declare the column as \`${from}\``;
  const needsFunction = to.startsWith('json') && familyOf(from) !== 'text';
  return `convert it with \`${needsFunction ? `to_${to}(…)` : `::${to}`}\``;
}
