// `@votes` stands for a few inference rules. They are written here as DDlog and compiled like any
// others, so votes are grounded, updated, sharded and kept by the same code as an app's own rules.
import type { InferenceRule, Relation, VoteColumns } from '../program.js';
import { Reporter } from '../reporter.js';
import { toSelect } from '../sql/write-selection.js';
import { parse } from '../syntax/parse.js';
import { checkInferenceRules } from './inference-rules.js';
import type { Schema } from './schema.js';

/**
 * Compiles a rule, and makes its factors distinct, so that a repeated row counts once. Errors in
 * running it will point to the declaration of `owner`. Returns undefined if it does not compile.
 */
function compileRule(
  text: string,
  role: NonNullable<InferenceRule['role']>,
  owner: Relation,
  schema: Schema,
): InferenceRule | undefined {
  const report = new Reporter();
  const [rule] = checkInferenceRules(parse(text, 'program', report), { text, schema, report });
  if (report.errors > 0) return undefined;
  return {
    ...rule,
    // A `@name` cannot have a dot, so no rule of the app's is named like this.
    name: `${owner.name}.${role.replace('-', '_')}`,
    factors: toSelect({ ...rule.factors.selection, distinct: true }, owner.range),
    role,
  };
}

/** A relation's atom, with a DDlog variable or `_` for each column. */
const atom = ({ spelling, columns }: Relation, term: (column: string) => string): string =>
  `${spelling}(${columns.map(({ name }) => term(name)).join(', ')})`;

/** The DDlog variables for a variable relation's columns. */
function termsOf({ columns, variable }: Relation): {
  isCategory: (column: string) => boolean;
  /** For the fact that is voted on. */
  voted: (column: string) => string;
  /** For the same variable with any category. */
  any: (column: string) => string;
} {
  const at = (column: string): number => columns.findIndex(({ name }) => name === column);
  const isCategory = (column: string): boolean => variable!.categories.includes(column);
  const voted = (column: string): string => `fact${at(column)}`;
  const any = (column: string): string => (isCategory(column) ? `any${at(column)}` : voted(column));
  return { isCategory, voted, any };
}

/** The rules for one relation of votes, or undefined if its columns' types do not fit the fact's. */
export function votingRules(
  origin: Relation,
  target: Relation,
  votes: VoteColumns,
  schema: Schema,
): InferenceRule[] | undefined {
  const { voted, any } = termsOf(target);
  const { categories } = target.variable!;
  const row = atom(origin, (column) => {
    const held = votes.fact.find(({ from }) => from === column);
    if (held) return voted(held.to);
    return column === votes.vote.name ? 'vote' : column === votes.voter ? 'named' : '_';
  });
  const [isCast, isFor] = votes.vote.isBoolean
    ? ['vote IS NOT NULL', 'vote']
    : ['vote != 0', 'vote > 0'];
  const unnamed = `"${origin.name}"`;
  const voter = votes.voter ? `COALESCE(named :: text, ${unnamed})` : `${unnamed} :: text`;
  const vote = `${voter}, if ${isFor} then "for" else "against" end`;
  const body = `${row}, ${isCast}`;

  const text = `@weight(${vote}) ${atom(target, voted)} :- ${body}.`;
  const rules = [compileRule(text, 'votes', origin, schema)];
  if (categories.length > 0) {
    const parameters = [...categories.map(voted), ...categories.map(any)].join(', ');
    const text = `@weight(${vote}, ${parameters}) ${atom(target, any)} :- ${body}.`;
    rules.push(compileRule(text, 'confusion', origin, schema));
  }
  return rules.every((rule) => rule !== undefined)
    ? rules.map((rule) => ({ ...rule, votes }))
    : undefined;
}

/** The rule that learns how common a relation's facts, or each of its categories, are. */
export function baseRateRule(target: Relation, schema: Schema): InferenceRule {
  const { isCategory, voted, any } = termsOf(target);
  const weight = target.variable!.categories.map(any).join(', ') || '"?"';
  const body = atom(target, (column) => (isCategory(column) ? '_' : voted(column)));
  const text = `@weight(${weight}) ${atom(target, any)} :- ${body}.`;
  return compileRule(text, 'base-rate', target, schema)!;
}
