import { commonType, familyOf, UNTYPED } from '../column-types.js';
import { foldName } from '../names.js';
import type { Select } from '../program.js';
import { cast, type Branch, type Term } from '../sql/query-tree.js';
import { toSelect } from '../sql/write-selection.js';
import {
  span,
  statementsOf,
  type Expression,
  type Literal,
  type StatementOf,
  type SyntaxTree,
} from '../syntax/syntax-tree.js';
import { checkAnnotations, findAnnotation, soleArgument } from './annotations.js';
import { checkColumnCount } from './check-body.js';
import { checkBranches, shapeOf, type CheckedBranch } from './check-head.js';
import { reportReserved } from './declare-relations.js';
import { dependencyOrder } from './dependency-order.js';
import { LABEL_COLUMNS, type RelationSymbol } from './schema.js';
import type { Context } from './scope.js';
import { checkMeet, store } from './type-rules.js';

type Rule = StatementOf<'rule'>;

/**
 * Adds the undeclared heads to the schema, and checks every derivation and supervision rule.
 * Gives each relation its rules, in the order of their dependencies.
 */
export function deriveRelations(tree: SyntaxTree, context: Context): Map<RelationSymbol, Select[]> {
  const rulesOf = new Map<RelationSymbol, Rule[]>();
  const strays: Rule[] = [];
  for (const rule of statementsOf(tree, 'rule')) {
    // With no weight, `a(x) = b(y)` has been parsed as a label.
    if (rule.label?.kind === 'call' && context.schema.find(rule.label.name.text)?.variable) {
      reportMissingWeight(span(rule.head, rule.label), context);
      continue;
    }
    checkAnnotations(rule.annotations, 'rule', context.report);
    const table = headTable(rule, context);
    if (table && !rulesOf.has(table)) rulesOf.set(table, []);
    (table ? rulesOf.get(table)! : strays).push(rule);
  }
  const selects = new Map<RelationSymbol, Select[]>();
  for (const table of dependencyOrder(tree, context.schema, context.report)) {
    const rules = rulesOf.get(table) ?? [];
    if (table.origin !== 'marginals') selects.set(table, checkRules(table, rules, context));
  }
  for (const rule of strays) checkBranches(headValues(rule), rule.tail, context);
  return selects;
}

/** The relation that a rule adds to, unless its head has a fault. */
function headTable(rule: Rule, context: Context): RelationSymbol | undefined {
  const { schema, report } = context;
  const { name, terms, range } = rule.head;
  const label = rule.label ?? findAnnotation(rule.annotations, 'label');
  let table = schema.find(name.text);
  if (table?.origin === 'marginals') {
    reportReserved(name, report);
    return undefined;
  }
  if (table && table.spelling !== name.text) {
    const message = `\`${name.text}\` and \`${table.spelling}\` would be one table in the database`;
    report.error('name-clash', name.range, message, 'spell them alike, or rename one of them');
    table = undefined;
  }
  if (!table && schema.isDamaged(name.text)) return undefined;

  if (label && !table && !schema.find(name.text)) {
    const hint =
      report.suggest(name.text, schema.variableSpellings()) ??
      `declare it as \`${name.text}?(…).\``;
    const message = `there is no variable relation \`${name.text}\``;
    report.error('unknown-relation', name.range, message, hint);
  } else if (label && table && !table.variable) reportNotVariable(name, 'given a label', context);

  const columns = terms.map((_, index) => ({ name: `column_${index}` }));
  table ??= schema.add({
    name: foldName(name.text),
    spelling: name.text,
    origin: 'derived',
    columns,
  });
  return checkColumnCount(table, terms, range, context) ? table : undefined;
}

export function reportNotVariable(name: Rule['head']['name'], use: string, context: Context): void {
  const message = `\`${name.text}\` is not a variable relation, so it cannot be ${use}`;
  const hint = `declare it with a question mark: \`${name.text}?(…).\``;
  context.report.error('not-a-variable', name.range, message, hint);
}

export function reportMissingWeight(range: Rule['range'], { report }: Context): void {
  const hint = 'put `@weight(1.0)` before it for a fixed weight, or `@weight("?")` to learn one';
  report.error('missing-weight', range, 'this inference rule has no weight', hint);
}

function headValues({ head }: Rule): Expression[] {
  return head.terms.map(({ value }) => value);
}

/** The values for a rule's label columns. A rule with no label only says which variables exist. */
function labelValues(rule: Rule, { report }: Context): Expression[] {
  const annotation = findAnnotation(rule.annotations, 'label');
  if (annotation && rule.label) {
    const message = 'this rule has its label after `=`, so `@label` is ignored';
    report.warning('repeated-annotation', annotation.range, message, 'remove one of them');
  }
  const { range } = rule.head;
  const constant = (literal: Literal): Expression => ({ kind: 'literal', literal, range });
  return [
    rule.label ?? soleArgument(annotation, '@label(l)', report) ?? constant({ kind: 'null' }),
    rule.truthiness ?? constant({ kind: 'number', digits: '1' }),
  ];
}

function checkRules(table: RelationSymbol, rules: readonly Rule[], context: Context): Select[] {
  const errorsBefore = context.report.errors;
  const checked = rules.map((rule) => {
    const head = headValues(rule).concat(table.variable ? labelValues(rule, context) : []);
    return checkBranches(head, rule.tail, context);
  });
  const columns = table.columns.concat(table.variable ? LABEL_COLUMNS : []);
  const names = columns.map(({ name }) => name);
  let fit = ({ values, match }: CheckedBranch): Branch => {
    const terms = values.map((value, index) => {
      const isOwn = index < table.columns.length;
      const place = isOwn
        ? `column \`${names[index]}\` of \`${table.spelling}\``
        : `a ${names[index].replace('dd_', '')}`;
      return store(value, columns[index].type!, place, context);
    });
    return { terms, match };
  };
  if (table.origin === 'derived' && rules.length > 0) {
    const union = unite(checked.flat(), context);
    table.columns = names.map((name, index) => ({ name, type: union.types[index] }));
    table.faulty = context.report.errors > errorsBefore;
    fit = union.fit;
  }
  return rules.map(({ head, tail, range }, index) => {
    const shape = shapeOf(names, head.terms, tail, context.report);
    return toSelect({ ...shape, branches: checked[index].map(fit) }, range);
  });
}

/**
 * Works out the columns' types where no declaration gives them. SQL makes text of a bare constant
 * before it looks at later branches, so `fit` gives each constant its column's type.
 */
export function unite(
  branches: readonly CheckedBranch[],
  context: Context,
): { types: (string | undefined)[]; fit: (branch: CheckedBranch) => Branch } {
  const columns = branches[0].values.map((_, column) => {
    const values = branches.map((branch) => branch.values[column]);
    const model = values.find(({ term }) => familyOf(term.type)) ?? values[0];
    const earlier = { ...model, title: 'the same column of another rule' };
    const meets = values.map((value) => checkMeet(value, earlier, value.range, context));
    const types = values.map(({ term }) => term.type);
    const common = meets.includes(false) ? undefined : types.reduce(commonType);
    const donor = branches[types.findIndex((type) => type !== UNTYPED)];
    return { type: common === UNTYPED ? 'text' : common, donor };
  });
  const fitTerm = (term: Term, column: number): Term => {
    const { type, donor } = columns[column];
    if (term.type !== UNTYPED) return term;
    if (type) return cast(term, type);
    if (term.kind === 'case') {
      const [first, ...rest] = term.cases;
      return { ...term, cases: [{ ...first, then: fitTerm(first.then, column) }, ...rest] };
    }
    const branch = { terms: donor.values.map((value) => value.term), match: donor.match };
    return { kind: 'typed-like', constant: term, branch, column };
  };
  return {
    types: columns.map(({ type }) => type),
    fit: ({ values, match }) => ({ terms: values.map(({ term }, at) => fitTerm(term, at)), match }),
  };
}
