import { createHash } from 'node:crypto';
import { uniqueNames } from '../names.js';
import type { FactorFunction, InferenceRule } from '../program.js';
import { cast, constant, type Output, type Term } from '../sql/query-tree.js';
import { toSelect } from '../sql/write-selection.js';
import {
  span,
  statementsOf,
  ungrouped,
  type Expression,
  type StatementOf,
  type SyntaxTree,
} from '../syntax/syntax-tree.js';
import { checkAnnotations, findAnnotation, literalValue, soleArgument } from './annotations.js';
import { checkBody, siteOf } from './check-body.js';
import { checkValue } from './check-expression.js';
import { reportMissingWeight, reportNotVariable } from './derivation-rules.js';
import type { RelationSymbol } from './schema.js';
import { Scope, type Context } from './scope.js';
import { asTableFactors } from './table-factors.js';
import { checkFamily } from './type-rules.js';

type Rule = StatementOf<'inference'>;

interface Weight {
  readonly fixed?: number;
  readonly hard?: boolean;
  /** The string in `@weight("bias")`. */
  readonly tag?: string;
  readonly parameters: readonly Expression[];
}

/** A checked rule, before its name has been made unique. */
interface Draft {
  readonly rule: InferenceRule;
  readonly named: boolean;
  readonly weight: Weight;
}

const SEMANTICS = new Map<unknown, FactorFunction>([
  ['logical', 'imply'],
  ['linear', 'linear'],
  ['ratio', 'ratio'],
]);
const HASH_DIGITS = 6;

export function checkInferenceRules(tree: SyntaxTree, context: Context): InferenceRule[] {
  const givenNames = new Set<string>();
  return tellApart(statementsOf(tree, 'inference').map((rule) => draft(rule, givenNames, context)));
}

function draft(rule: Rule, givenNames: Set<string>, context: Context): Draft {
  checkAnnotations(rule.annotations, 'inference', context.report);
  const tables = rule.heads.map(({ atom }) => {
    const table = context.schema.resolve(atom.name);
    if (table && !table.variable) reportNotVariable(atom.name, 'weighted', context);
    return table;
  });
  const weight = weightOf(rule, context);
  const { kind, word } = functionOf(rule, tables, context);
  const given = givenName(rule, givenNames, context);
  const heads = rule.heads.map(
    ({ negated }, at) => `${negated ? 'not_' : ''}${tables[at]?.spelling}`,
  );
  return {
    named: given !== undefined,
    weight,
    rule: {
      name: given ?? ['inf', word, ...heads].join('_'),
      function: kind,
      heads: rule.heads.map(({ negated }, at) => ({ relation: tables[at]?.name ?? '', negated })),
      weight: weight.hard
        ? { kind: 'hard' }
        : weight.fixed === undefined
          ? { kind: 'learned', parameters: weight.parameters.length }
          : { kind: 'fixed', value: weight.fixed },
      ...factorsOf(rule, tables, weight, context),
    },
  };
}

function weightOf({ annotations, heads }: Rule, context: Context): Weight {
  const { report } = context;
  const annotation = findAnnotation(annotations, 'weight');
  if (findAnnotation(annotations, 'hard')) {
    const extra = annotations.find(({ name }) =>
      ['weight', 'feature_value', 'semantics'].includes(name),
    );
    if (extra)
      report.error(
        'bad-weight',
        extra.range,
        `a \`@hard\` rule has no \`@${extra.name}\``,
        'remove one of the two',
      );
    return { hard: true, parameters: [] };
  }
  if (!annotation) {
    reportMissingWeight(span(heads[0].atom, heads[heads.length - 1].atom), context);
    return { parameters: [] };
  }
  const args = annotation.args.map(({ value }) => ungrouped(value));
  const constants = args.filter(({ kind }) => kind === 'literal');
  const parameters = args.filter(({ kind }) => kind !== 'literal');
  const value = constants.length > 0 ? literalValue(constants[0]) : '';
  const hint = 'write `@weight(1.5)` to fix it, `@weight("?")` to learn it, or `@weight(feature)`';
  if (constants.length > 1) {
    report.error('bad-weight', constants[1].range, 'a weight takes at most one constant', hint);
  } else if (args.length === 0 || (typeof value !== 'number' && typeof value !== 'string')) {
    const message = 'a weight is a number, a name in quotes, or expressions over the variables';
    report.error('bad-weight', (constants[0] ?? annotation).range, message, hint);
  } else if (typeof value === 'number' && args[0] === constants[0]) {
    if (parameters.length > 0) {
      const message = 'this weight is fixed by its number, so the rest is ignored';
      report.warning('bad-weight', annotation.range, message, hint);
    }
    return { fixed: value, parameters: [] };
  }
  return { tag: String(value), parameters };
}

/** Chooses a rule's factor function. `word` is the name for it in the rule's generated name. */
function functionOf(
  { connective, heads, annotations }: Rule,
  tables: readonly (RelationSymbol | undefined)[],
  { report }: Context,
): { kind: FactorFunction; word: string } {
  const example = '@semantics("linear")';
  const semantics = soleArgument(findAnnotation(annotations, 'semantics'), example, report);
  if (semantics) {
    const kind = SEMANTICS.get(String(literalValue(semantics)).toLowerCase());
    if (kind && connective === 'imply') return { kind, word: kind };
    const [message, hint] = kind
      ? ['`@semantics` is only for rules with `=>`', 'remove it']
      : ['this is not a known semantics', 'write "logical", "linear" or "ratio"'];
    report.error('bad-semantics', semantics.range, message, hint);
  }

  const categorical = tables.find((table) => table?.variable?.categories.length);
  if (!categorical)
    return { kind: connective === 'istrue' ? 'imply' : connective, word: connective };
  heads.forEach(({ atom, negated }, index) => {
    const categories = tables[index]?.variable?.categories;
    if (categories?.length === 0) {
      const message = `\`${atom.name.text}\` is Boolean, but \`${categorical.spelling}\` is categorical`;
      const hint = 'the variables of one factor are all Boolean or all categorical';
      report.error('mixed-variables', atom.range, message, hint);
    } else if (categories && negated) {
      const message = `\`${atom.name.text}\` is categorical, and cannot be negated`;
      report.error('negated-category', atom.range, message, 'give the rule a negative weight');
    }
  });
  return { kind: 'and-categorical', word: connective };
}

function givenName(rule: Rule, taken: Set<string>, { report }: Context): string | undefined {
  const example = '@name("word features")';
  const argument = soleArgument(findAnnotation(rule.annotations, 'name'), example, report);
  if (!argument) return undefined;
  const value = literalValue(argument);
  const name = (typeof value === 'string' ? value : '')
    .normalize('NFD')
    .replace(/[^\p{L}\p{N}_\s-]/gu, '')
    .split(/[\s-]+/)
    .filter(Boolean)
    .join('_')
    .toLowerCase();
  if (name === '') {
    const message = "a rule's name is a string with letters or digits in it";
    report.error('bad-annotation', argument.range, message, `write \`${example}\``);
  } else if (taken.has(name)) {
    const message = `there is a rule named \`${name}\` already`;
    report.error('duplicate-rule-name', argument.range, message, 'rename one of the two');
  }
  taken.add(name);
  return name;
}

function factorsOf(
  { heads, tail, annotations, range }: Rule,
  tables: readonly (RelationSymbol | undefined)[],
  { parameters, hard }: Weight,
  context: Context,
): Pick<InferenceRule, 'factors' | 'byCategory'> {
  const { report } = context;
  if (tail.distinct) {
    const hint = 'derive the distinct rows with a rule of their own, and read that relation here';
    report.warning(
      'ignored-distinct',
      tail.distinct,
      '`*` has no effect on an inference rule',
      hint,
    );
  }
  const annotation = findAnnotation(annotations, 'feature_value');
  const feature = soleArgument(annotation, '@feature_value(x)', report);
  const atoms = heads.map(({ atom }) => atom);

  const checked = Scope.ofBodies(context, tail.bodies).map(({ body, scope }) => {
    const match = checkBody(body, scope, atoms);
    const columns: (Output & { term: Term })[] = [];
    const ofHead = (at: number, name: string, type?: string): Term => {
      return { kind: 'column', alias: match.sources[at].alias, name, type };
    };
    // A limit goes by the variables' own columns, since the order of their ids means nothing.
    tables.forEach((table, at) => {
      for (const { name, type } of tail.limit && table ? table.columns : []) {
        columns.push({ name: `key_${columns.length}`, hidden: true, term: ofHead(at, name, type) });
      }
    });
    tables.forEach((table, at) => {
      columns.push({ name: `variable_${at}`, term: ofHead(at, 'dd_id', 'bigint') });
      if (!table?.variable?.categories.length) return;
      columns.push({ name: `value_${at}`, term: ofHead(at, 'dd_value', 'bigint') });
    });
    parameters.forEach((parameter, at) => {
      const { term } = checkValue(parameter, siteOf(scope));
      const text = term.kind === 'column' && term.type === 'text' ? term : cast(term, 'text');
      columns.push({ name: `parameter_${at}`, required: true, term: text });
    });
    const value = feature && checkValue(feature, siteOf(scope));
    if (value) {
      const hint = 'turn it into one with `if … then 1 else 0 end`';
      checkFamily(value, ['number', 'text', 'jsonb'], 'a feature value is a number', hint, context);
    }
    const term = cast(value?.term ?? constant('1', 'integer'), 'double precision');
    columns.push({ name: 'feature_value', required: value !== undefined, term });
    return { columns, match };
  });

  const branches = checked.map(({ columns, match }) => {
    return { terms: columns.map(({ term }) => term), match };
  });
  const limit = tail.limit === undefined ? undefined : { rows: tail.limit, repeatable: true };
  const selection = { branches, outputs: checked[0].columns, distinct: false, limit };
  const compact = report.errors === 0 && !hard && asTableFactors(selection, tables);
  if (!compact) return { factors: toSelect(selection, range) };
  return { factors: toSelect(compact.selection, range), byCategory: compact.byCategory };
}

/**
 * Makes rules' names unique. Rules that would share one get a hash of their content, so that
 * reordering the program renames nothing.
 */
function tellApart(drafts: readonly Draft[]): InferenceRule[] {
  const uses = new Map<string, number>();
  for (const { rule } of drafts) uses.set(rule.name, (uses.get(rule.name) ?? 0) + 1);
  const hashed = drafts.map(({ rule, named, weight }) => {
    if (named || uses.get(rule.name) === 1) return rule.name;
    const content = JSON.stringify([
      rule.factors.sql,
      weight.fixed ?? weight.tag,
      ...(rule.byCategory ?? []),
    ]);
    const hash = createHash('sha256').update(content).digest('hex').slice(0, HASH_DIGITS);
    return `${rule.name}_${hash}`;
  });
  // Only identical rules still share a name. They are numbered, and their order does not matter.
  const names = uniqueNames(hashed);
  return drafts.map(({ rule }, index) => ({ ...rule, name: names[index] }));
}
