import type { Reporter } from '../reporter.js';
import {
  findTerms,
  hasAggregate,
  sourcesOf,
  subterms,
  type Match,
  type Output,
  type Selection,
  type Term,
} from '../sql/query-tree.js';
import { writeTerm } from '../sql/write-term.js';
import type { Expression, HeadTerm, Tail } from '../syntax/syntax-tree.js';
import { checkAnnotations, findAnnotation, literalValue } from './annotations.js';
import { checkBody, siteOf } from './check-body.js';
import { checkValue } from './check-expression.js';
import { FAULTY, Scope, type Context } from './scope.js';
import type { Value } from './type-rules.js';

/** A head over one body, before its values are fitted to their columns. */
export interface CheckedBranch {
  readonly values: readonly Value[];
  readonly match: Match;
}

export function checkBranches(
  head: readonly Expression[],
  { bodies }: Tail,
  context: Context,
): CheckedBranch[] {
  return Scope.ofBodies(context, bodies).map(({ body, scope }) => {
    const match = checkBody(body, scope);
    const values = head.map((expression) => checkValue(expression, siteOf(scope, true)));
    checkGrouping(values, match, context.report);
    return { values, match };
  });
}

/** The parts of a selection that its branches share: its columns, order and limit. */
export function shapeOf(
  names: readonly string[],
  terms: readonly HeadTerm[],
  { distinct, limit }: Tail,
  report: Reporter,
): Omit<Selection, 'branches'> {
  const orders = terms.map((term, index) => orderOf(term, index, report));
  return {
    outputs: names.map((name, index) => ({ name, order: orders[index] })),
    distinct: distinct !== undefined,
    limit: limit === undefined ? undefined : { rows: limit, repeatable: true },
  };
}

function orderOf({ annotations }: HeadTerm, position: number, report: Reporter): Output['order'] {
  checkAnnotations(annotations, 'term', report);
  const annotation = findAnnotation(annotations, 'order_by');
  if (!annotation) return undefined;
  const order = { descending: false, priority: position + 1 };
  annotation.args.forEach((argument, index) => {
    const name = argument.name ?? ['dir', 'priority'][index];
    const value = literalValue(argument.value);
    if (name === 'dir' && typeof value === 'string' && /^(asc|desc)$/i.test(value)) {
      order.descending = value.toUpperCase() === 'DESC';
    } else if (name === 'priority' && typeof value === 'number') order.priority = value;
    else {
      const message = '`@order_by` takes a direction, "ASC" or "DESC", and a number for a priority';
      const hint = 'write `@order_by("DESC") value` or `@order_by(priority=1) value`';
      report.error('bad-annotation', argument.value.range, message, hint);
    }
  });
  return order;
}

/** Beside an aggregate, a value has to be one of those that the rows are grouped by. */
function checkGrouping(values: readonly Value[], match: Match, report: Reporter): void {
  const aggregated = values.filter(({ term }) => hasAggregate(term));
  const terms = values.map(({ term }) => term);
  if (aggregated.length === 0 || findTerms('constant', terms).some((each) => each === FAULTY))
    return;
  const keys = new Set(terms.filter((term) => !hasAggregate(term)).map((term) => writeTerm(term)));
  const aliases = new Set(sourcesOf(match).map(({ alias }) => alias));
  const isGrouped = (term: Term): boolean => {
    if (term.kind === 'aggregate' || keys.has(writeTerm(term))) return true;
    return term.kind === 'column' ? !aliases.has(term.alias) : subterms(term).every(isGrouped);
  };
  for (const { range } of aggregated.filter(({ term }) => !isGrouped(term))) {
    const message = 'this mixes an aggregate with a variable that the rows are not grouped by';
    const hint = 'give the variable a place of its own in the head, or put it inside the aggregate';
    report.error('ungrouped-variable', range, message, hint);
  }
}
