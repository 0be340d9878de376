import type { Range } from '#base/diagnostics';
import { foldName } from '../names.js';
import type { InferenceRule, Relation } from '../program.js';
import { statementsOf, type AnnotationUse, type SyntaxTree } from '../syntax/syntax-tree.js';
import { factColumns, findVoteColumns } from '../vote-columns.js';
import { findAnnotation, literalValue } from './annotations.js';
import type { Context } from './scope.js';
import { baseRateRule, votingRules } from './voting-rules.js';

function refuse({ report }: Context, range: Range, problem: string, hint: string): undefined {
  report.error('bad-votes', range, `\`@votes\` ${problem}`, hint);
  return undefined;
}

/** The variable relation that a `@votes` names. */
function targetOf(
  { args, range }: AnnotationUse,
  relations: readonly Relation[],
  context: Context,
): Relation | undefined {
  const variables = [...context.schema.variableSpellings()];
  const name = args.length === 1 && !args[0].name ? literalValue(args[0].value) : undefined;
  if (typeof name !== 'string') {
    const hint = `write \`@votes("${variables[0] ?? 'has_spouse'}")\``;
    return refuse(context, range, 'takes one argument, a relation in quotes', hint);
  }
  return (
    relations.find((relation) => relation.variable && relation.name === foldName(name)) ??
    refuse(
      context,
      args[0].value.range,
      `names ${name}, which is no relation of random variables`,
      context.report.suggest(name, variables) ?? `declare it with a \`?\`: \`${name}?(…).\``,
    )
  );
}

function rulesOf(
  origin: Relation,
  target: Relation,
  range: Range,
  context: Context,
): InferenceRule[] | undefined {
  if (origin.variable) {
    const hint = 'put it on a plain relation with the columns of the fact, `vote` and `rule`';
    return refuse(context, range, 'cannot mark a relation of random variables', hint);
  }
  const has = ({ from }: { from: string }): boolean =>
    origin.columns.some(({ name }) => name === from);
  const missing = factColumns(origin, target).find((column) => !has(column));
  if (missing) {
    const pointer = `@references(relation="${target.spelling}", column="${missing.to}")`;
    const problem = `needs the column \`${missing.to}\` of ${target.spelling}`;
    return refuse(context, range, problem, `add it, or mark another with \`${pointer}\``);
  }
  const votes = findVoteColumns(origin, target);
  if (!votes) {
    const name = target.columns.some((column) => column.name === 'vote') ? 'is_true' : 'vote';
    const hint = `add \`${name} int\`: 1 for the fact, -1 against it, and 0 or null to abstain`;
    return refuse(context, range, `needs a number or a Boolean named \`${name}\``, hint);
  }
  if (!votes.voter && origin.rules.length + origin.calls.length > 1) {
    const problem = `cannot tell apart the rules that add to ${origin.spelling}`;
    return refuse(context, range, problem, 'add the column `rule text`, and name each voter in it');
  }
  const used = [votes.vote.name, ...votes.fact.map(({ from }) => from)];
  const spare = origin.columns.find(({ name }) => !used.includes(name));
  if (!votes.voter && spare) {
    const message = `${origin.spelling} has no column \`rule\`, so all its votes count as one voter's`;
    context.report.warning(
      'one-voter',
      range,
      message,
      `if \`${spare.name}\` names the voter, call it \`rule\``,
    );
  }
  const rules = votingRules(origin, target, votes, context.schema);
  if (rules) return rules;
  const columns = target.columns.map(({ name, type }) => `${name} ${type}`).join(', ');
  const problem = `cannot match the columns of ${origin.spelling} with those of ${target.spelling}`;
  return refuse(context, range, problem, `give them the same types: ${columns}`);
}

/** Checks the relations that `@votes` marks, and returns the inference rules that they stand for. */
export function checkVotes(
  tree: SyntaxTree,
  relations: readonly Relation[],
  context: Context,
): InferenceRule[] {
  const rules = new Map<string, InferenceRule>();
  for (const { name, annotations } of statementsOf(tree, 'relation')) {
    const annotation = findAnnotation(annotations, 'votes');
    const target = annotation && targetOf(annotation, relations, context);
    if (!target) continue;
    const origin = relations.find((relation) => relation.name === foldName(name.text))!;
    const voting = rulesOf(origin, target, annotation.range, context);
    if (!voting) continue;
    for (const rule of [...voting, baseRateRule(target, context.schema)])
      rules.set(rule.name, rule);
  }
  return [...rules.values()];
}
