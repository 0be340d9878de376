import { quoteText } from '#base/sql';
import {
  commonType,
  elementType,
  familyOf,
  normalType,
  numberType,
  UNTYPED,
} from '../column-types.js';
import { foldName } from '../names.js';
import { AGGREGATES, resultType } from '../sql-functions.js';
import { cast, constant, junction, negation, predicate, type Term } from '../sql/query-tree.js';
import {
  ungrouped,
  type Expression,
  type ExpressionOf,
  type Literal,
} from '../syntax/syntax-tree.js';
import { checkTypeName } from './declare-relations.js';
import { FAULTY, type Scope } from './scope.js';
import {
  asCondition,
  calculate,
  checkFamily,
  checkMeet,
  compare,
  describeValue,
  type Value,
} from './type-rules.js';

/** Where an expression stands. */
export interface Site {
  readonly scope: Scope;
  readonly allowsAggregates: boolean;
  /** Passed in to avoid an import cycle: bodies hold expressions, and quantifiers hold bodies. */
  readonly checkQuantifier: (quantifier: ExpressionOf<'quantifier'>, scope: Scope) => Term;
}

export function checkValue(expression: Expression, site: Site): Value {
  return { term: checkTerm(expression, site), range: expression.range };
}

export function checkCondition(expression: Expression, site: Site): Term {
  const { schema, report } = site.scope.context;
  const bare = ungrouped(expression);
  if (bare.kind === 'call' && schema.find(bare.name.text)) {
    const message = `\`${bare.name.text}\` is a relation, and cannot be part of a condition`;
    report.error(
      'atom-in-condition',
      bare.range,
      message,
      `write \`EXISTS[${bare.name.text}(…)]\``,
    );
    site.scope.excuse(bare.args);
    return FAULTY;
  }
  return asCondition(checkValue(expression, site), site.scope.context);
}

function checkTerm(expression: Expression, site: Site): Term {
  const { context } = site.scope;
  const value = (inner: Expression): Value => checkValue(inner, site);
  switch (expression.kind) {
    case 'variable':
      return site.scope.resolve(expression);
    case 'placeholder': {
      const message = '`_` can only stand for a whole column of an atom in a body';
      context.report.error('placeholder', expression.range, message, 'write a variable, or `NULL`');
      return FAULTY;
    }
    case 'literal':
      return literalTerm(expression.literal);
    case 'group':
      return checkTerm(expression.operand, site);
    case 'call':
      return checkCall(expression, site);
    case 'arithmetic':
      return calculate(
        expression.operator,
        value(expression.left),
        value(expression.right),
        context,
      );
    case 'minus': {
      const operand = value(expression.operand);
      const sound = checkFamily(
        operand,
        ['number'],
        '`-` needs a number',
        'negate with `!`',
        context,
      );
      const type = sound && familyOf(operand.term.type) ? operand.term.type : undefined;
      return { kind: 'prefix', operator: '-', operand: operand.term, type };
    }
    case 'comparison': {
      const { operator, left, right, range } = expression;
      return compare(operator, value(left), value(right), range, context);
    }
    case 'like': {
      const operands = [value(expression.left), value(expression.right)];
      for (const operand of operands) {
        const hint = 'convert it with `::text`';
        checkFamily(operand, ['text', 'bytea'], '`LIKE` compares text', hint, context);
      }
      const terms = operands.map(({ term }) => term);
      return predicate(expression.operator, terms);
    }
    case 'is': {
      const { test } = expression;
      const operand = (test.endsWith('NULL') ? checkTerm : checkCondition)(
        expression.operand,
        site,
      );
      return { kind: 'postfix', operator: test, operand, type: 'boolean' };
    }
    case 'not':
      return negation(checkCondition(expression.operand, site));
    case 'and':
    case 'or': {
      const operands = expression.operands.map((operand) => checkCondition(operand, site));
      return junction(expression.kind === 'and' ? 'AND' : 'OR', operands);
    }
    case 'cast': {
      checkTypeName(expression.type, context.report);
      const to = expression.type.text;
      return { kind: 'cast', operand: value(expression.operand).term, to, type: normalType(to) };
    }
    case 'element':
      return checkElement(expression, site);
    case 'if':
      return checkConditional(expression, site);
    case 'quantifier':
      return site.checkQuantifier(expression, site.scope);
  }
}

function literalTerm(literal: Literal): Term {
  switch (literal.kind) {
    case 'null':
      return constant('NULL', UNTYPED);
    case 'boolean':
      return constant(literal.value ? 'TRUE' : 'FALSE', 'boolean');
    case 'number':
      return constant(literal.digits, numberType(literal.digits));
    case 'string': {
      // Line breaks become escapes, so that indenting the SQL cannot change the string.
      const quoted = quoteText(literal.value);
      const escaped = quoted.replaceAll('\n', '\\n').replaceAll('\r', '\\r');
      return constant(escaped === quoted ? quoted : escaped.replace(/^E?/, 'E'), UNTYPED);
    }
  }
}

function checkCall(call: ExpressionOf<'call'>, site: Site): Term {
  const { context } = site.scope;
  // PostgreSQL's manual once offered `array_accum` as an example; `array_agg` does the same.
  const name = foldName(call.name.text).replace(/^array_accum$/, 'array_agg');
  const isAggregate = AGGREGATES.has(name);
  const inner = isAggregate ? { ...site, allowsAggregates: false } : site;
  const values = call.args.map((argument) => checkValue(argument, inner));
  if (isAggregate && !site.allowsAggregates) {
    const message = `\`${call.name.text}\` is an aggregate, and cannot be used here`;
    const hint = 'work it out in the head of another rule, and read that relation here';
    context.report.error('misplaced-aggregate', call.range, message, hint);
    return FAULTY;
  }
  if ((name === 'sum' || name === 'avg') && values.length === 1) {
    const hint = 'convert it with `::int` or `::float`';
    checkFamily(values[0], ['number'], `\`${call.name.text}\` needs numbers`, hint, context);
  }
  // `array_agg` accepts any type, so PostgreSQL cannot work out the type of a bare constant in it.
  const args = values.map(({ term }) =>
    name === 'array_agg' && term.type === UNTYPED ? cast(term, 'text') : term,
  );
  const types = args.map(({ type }) => type);
  return { kind: isAggregate ? 'aggregate' : 'call', name, args, type: resultType(name, types) };
}

function checkElement(expression: ExpressionOf<'element'>, site: Site): Term {
  const { context } = site.scope;
  const array = checkValue(expression.array, site);
  const index = checkValue(expression.index, site);
  const term = { kind: 'element', array: array.term, index: index.term } as const;
  const { type } = array.term;
  // An array of arrays has the same type as a flat one.
  if (array.term.kind === 'element' || type === 'jsonb') return { ...term, type };
  if (elementType(type)) {
    checkFamily(index, ['number'], 'an index is a number', 'convert it with `::int`', context);
  } else if (familyOf(type)) {
    const hint =
      type === 'json'
        ? 'write `json_array_element_text(array, index)`, which counts from 0'
        : 'take a part of a text with `substr`';
    const message = `${describeValue(array, context)}, not an array`;
    context.report.error('type-mismatch', array.range, message, hint);
  }
  return { ...term, type: elementType(type) };
}

function checkConditional(expression: ExpressionOf<'if'>, site: Site): Term {
  const conditions = expression.cases.map(({ when }) => checkCondition(when, site));
  const results = expression.cases
    .map(({ then }) => then)
    .concat(expression.otherwise ?? [])
    .map((result) => checkValue(result, site));
  const model = results.find(({ term }) => familyOf(term.type)) ?? results[0];
  const meets = results.map((each) => checkMeet(each, model, each.range, site.scope.context));
  const terms = results.map(({ term }) => term);
  return {
    kind: 'case',
    cases: conditions.map((when, index) => ({ when, then: terms[index] })),
    otherwise: terms[conditions.length],
    type: meets.includes(false) ? undefined : terms.map(({ type }) => type).reduce(commonType),
  };
}
