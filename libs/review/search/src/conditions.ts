import { didYouMean, UserError } from '#base/diagnostics';
import { quoteText } from '#base/sql';
import type { Model } from '#language/plan';
import { factorRows, splitDescription } from './factor-rows.js';
import { declaredFields, fieldsNamed, fieldsOf, type Field } from './fields.js';
import { equalsTerm, parseQuery, type Clause, type Term } from './parse-query.js';
import { stepsTo } from './related.js';
import { holdsWords, isJson, kindOf, wordColumns } from './roles.js';
import {
  columnOf,
  isListed,
  joinCondition,
  joinedTo,
  rowId,
  type Member,
  type Scope,
} from './scope.js';
import { hasEachWord, hasWords, patternFor, splitWords, type Sought } from './words.js';

// Turns a search query into SQL conditions on the row `r` of the searched relation.

/** The field that holds the description of each weight on a fact. */
export const WEIGHT_FIELD = 'dd_weight';

/** The search for the facts that have a weight. */
export const weightQuery = (rule: string, feature: string): string =>
  equalsTerm(WEIGHT_FIELD, feature === '' ? rule : `${rule}--${feature}`);

/** A condition on a member's row. */
interface Test {
  readonly member: Member;
  readonly sql: string;
  /**
   * The part of `sql` that a full-text index can answer, if any. It is slow to evaluate row by row.
   */
  readonly indexed?: string;
}

/** The SQL for one clause of a query. */
export interface Condition {
  readonly sql: string;
  /**
   * Set if the clause looks for words in short texts of related relations. Common words match too
   * many rows for the index to help, and then find-rows.ts reads the texts instead.
   */
  readonly words?: {
    /** SQL for the rows that the indexes would return, from which their number is estimated. */
    readonly listed: string;
    /** Whether each of those rows must then be read, to check the order of the words. */
    readonly isPhrase: boolean;
    /** The same condition as `sql`, but it reads only the rows whose ids are in `$1`. */
    readonly amongFew: string;
  };
}

export interface Conditions {
  readonly conditions: readonly Condition[];
  /** The words to highlight in the results. */
  readonly sought: readonly Sought[];
}

export const allOf = (conditions: readonly Condition[]): string =>
  conditions.map(({ sql }) => sql).join('\nAND ') || 'true';

/** The indexed fields that are searched for a word that names no field. */
export function wordFields(scope: Scope): Field[] {
  return scope
    .filter(({ close, via, relation }) => close && !(via?.many && kindOf(relation) !== 'table'))
    .flatMap((member) => fieldsOf(member, wordColumns(member.relation, scope[0].relation)));
}

function wordsTest({ member, column, type }: Field, sought: Sought): Test {
  const sql = columnOf(member, column);
  if (
    holdsWords(type) &&
    wordColumns(member.relation).includes(column) &&
    splitWords(sought.text).length > 0
  )
    return { member, sql: hasWords(sql, type, sought), indexed: hasEachWord(sql, type, sought) };
  return { member, sql: `${sql}::text ILIKE ${patternFor(sought.text)}` };
}

/** SQL for the elements of a list, as rows of `value`, or nothing for a field that is no list. */
export function elementsOf({ member, column, type }: Field): string | undefined {
  const sql = columnOf(member, column);
  if (type.endsWith('[]')) return `unnest(${sql}) AS element (value)`;
  if (!isJson(type)) return undefined;
  const list = `CASE json_typeof(${sql}::json) WHEN 'array' THEN ${sql}::json ELSE json_build_array(${sql}) END`;
  return `json_array_elements_text(${list}) AS element (value)`;
}

function fieldTest(field: Field, { operator, value, prefix }: Term): Test {
  const { member, column, type } = field;
  if (operator === ':' && (holdsWords(type) || prefix))
    return wordsTest(field, { text: value!, prefix });
  const comparison =
    value === null ? 'IS NULL' : `${operator.replace(':', '=')} ${quoteText(value)}`;
  const elements = elementsOf(field);
  const sql =
    elements && value !== null
      ? `EXISTS (SELECT FROM ${elements} WHERE element.value ${comparison})`
      : `${columnOf(member, column)} ${comparison}`;
  return { member, sql };
}

function weightTests([self]: Scope, rules: Model['rules'], { value }: Term): Test[] {
  const { rule: name, feature } = splitDescription(value ?? '');
  const grounded = rules.find(({ rule }) => rule.name === name);
  if (!grounded) {
    const names = rules.map(({ rule }) => rule.name);
    throw new UserError(`no rule ${name} has put factors on ${self.relation.name}`, {
      hint: didYouMean(name, names) ?? `write ${WEIGHT_FIELD}="RULE--FEATURE"`,
    });
  }
  const rows = `(${factorRows(grounded)}) AS factor WHERE feature = ${quoteText(feature)}`;
  const variables = grounded.rule.heads.flatMap(({ relation }, at) =>
    relation === self.relation.name ? `SELECT variable_${at} FROM ${rows}` : [],
  );
  return [{ member: self, sql: `r.dd_id IN (${variables.join(' UNION ALL ')})` }];
}

/**
 * The tests for a term, which matches if any of them passes. A term of only punctuation has none.
 */
function testsOf(scope: Scope, rules: Model['rules'], term: Term): Test[] {
  if (term.field === WEIGHT_FIELD) return weightTests(scope, rules, term);
  if (term.field !== undefined) {
    const fields = fieldsNamed(scope, term.field);
    if (fields.length > 0) return fields.map((field) => fieldTest(field, term));
    const known = scope.flatMap((member) => fieldsOf(member)).map(({ column }) => column);
    throw new UserError(`there is no field ${term.field} in ${scope[0].relation.name}`, {
      hint: didYouMean(term.field, known) ?? 'to look for this as text, put it in "quotes"',
    });
  }
  const sought = { text: term.value!, prefix: term.prefix };
  const indexed = wordFields(scope);
  if (indexed.length > 0 && splitWords(sought.text).length === 0) return [];
  const plain = declaredFields(scope[0]);
  return (indexed.length > 0 ? indexed : plain).map((field) => wordsTest(field, sought));
}

/** Joins with OR the tests on the same member, keeping indexed tests apart from the others. */
function merged(tests: readonly Test[]): Test[] {
  const alike = (a: Test, b: Test): boolean => a.member === b.member && !a.indexed === !b.indexed;
  return tests
    .filter((test, at) => tests.findIndex((other) => alike(test, other)) === at)
    .map((test) => {
      const sql = tests.filter((other) => alike(test, other)).map(({ sql }) => sql);
      return { ...test, sql: `(${sql.join(' OR ')})` };
    });
}

/** SQL for the ids of the rows `r` that pass a test. */
type Passing = (scope: Scope, test: Test) => string;

// `OFFSET 0` makes PostgreSQL run a subquery on its own, which fixes the join order. The planner
// does not know how much it costs to split a text into words, and may otherwise split every text.

const byIndex: Passing = (scope, { member, sql, indexed }) => {
  const id = rowId(scope[0]).sql;
  if (!indexed || !member.via) return `SELECT ${id} FROM ${joinedTo(scope, member)} WHERE ${sql}`;
  const keys = member.via.columns.map(({ far }) => columnOf(member, far));
  const rows = `(SELECT ${keys.join(', ')} FROM ${member.table.quoted} AS ${member.alias} WHERE ${sql} OFFSET 0)`;
  return `SELECT ${id} FROM ${joinedTo(scope, member, rows)}`;
};

const byReading: Passing = (scope, { member, sql }) => `
  SELECT dd_row FROM (
    SELECT ${rowId(scope[0]).sql} AS dd_row, ${member.alias}.* FROM ${joinedTo(scope, member)}
    WHERE ${isListed(scope[0])} OFFSET 0) AS ${member.alias}
  WHERE ${sql}`;

function isAmong(scope: Scope, tests: readonly Test[], passing: Passing): string {
  const sets = tests.map((test) => passing(scope, test)).join('\nUNION ALL ');
  // The planner takes words to be independent, so it expects far too few matches for a full name.
  // Without MATERIALIZED it would then rerun this subquery for every outer row.
  const kept = `WITH listed AS MATERIALIZED (${sets}) TABLE listed`;
  return `EXISTS (SELECT FROM (${kept}) AS found (id) WHERE found.id = ${rowId(scope[0]).sql})`;
}

function holdsFor({ member, sql }: Test): string {
  const steps = stepsTo(member);
  if (steps.length === 0) return sql;
  const tables = steps.map(({ table, alias }) => `${table.quoted} AS ${alias}`);
  return `EXISTS (SELECT FROM ${tables.join(', ')} WHERE ${[...steps.map(joinCondition), sql].join(' AND ')})`;
}

function anyOf(scope: Scope, tests: readonly Test[], passing: Passing): string {
  const [first, ...others] = merged(tests);
  const direct = others.length === 0 && !(first.indexed && first.member.via);
  return direct ? holdsFor(first) : isAmong(scope, [first, ...others], passing);
}

function noneOf(scope: Scope, tests: readonly Test[], passing: Passing): string {
  const [first, ...others] = merged(tests);
  if (others.length > 0 || first.indexed)
    return `NOT ${isAmong(scope, [first, ...others], passing)}`;
  return first.member.via ? `NOT ${holdsFor(first)}` : `${first.sql} IS NOT TRUE`;
}

function conditionOf(scope: Scope, rules: Model['rules'], clause: Clause): Condition[] {
  const testsFor = (term: Term): Test[] => testsOf(scope, rules, term);
  const wanted = clause.filter(({ negated }) => !negated).flatMap(testsFor);
  const unwanted = clause.filter(({ negated }) => negated).map(testsFor);
  const tests = [wanted, ...unwanted].flat();
  if (tests.length === 0) return [];
  const written = (passing: Passing): string => {
    const ways = [
      ...(wanted.length > 0 ? [anyOf(scope, wanted, passing)] : []),
      ...unwanted.filter(({ length }) => length > 0).map((each) => noneOf(scope, each, passing)),
    ];
    return `(${ways.join(' OR ')})`;
  };
  const sql = written(byIndex);
  const readable = tests.every(({ indexed, member }) => indexed && !member.table.hasLongRows);
  if (!readable || !tests.some(({ member }) => member.via)) return [{ sql }];
  const listed = tests
    .map(
      ({ member, indexed }) =>
        `SELECT FROM ${member.table.quoted} AS ${member.alias} WHERE ${indexed}`,
    )
    .join(' UNION ALL ');
  const isPhrase = tests.some(({ sql, indexed }) => sql !== indexed);
  return [{ sql, words: { listed, isPhrase, amongFew: written(byReading) } }];
}

export function conditionsOf(scope: Scope, rules: Model['rules'], query: string): Conditions {
  const isField = (name: string): boolean =>
    name === WEIGHT_FIELD || fieldsNamed(scope, name).length > 0;
  const clauses = parseQuery(query, isField);
  return {
    conditions: clauses.flatMap((clause) => conditionOf(scope, rules, clause)),
    sought: clauses
      .flat()
      .filter(({ operator, negated }) => operator === ':' && !negated)
      .map(({ value, prefix }) => ({ text: value!, prefix })),
  };
}
