import type { Diagnostic, SourceFile } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { checkBranches, shapeOf } from './check/check-head.js';
import { deriveRelations, unite } from './check/derivation-rules.js';
import { Schema } from './check/schema.js';
import type { Context } from './check/scope.js';
import { normalType } from './column-types.js';
import { uniqueNames } from './names.js';
import type { Program } from './program.js';
import { excerpt, Reporter } from './reporter.js';
import { writeSelection } from './sql/write-selection.js';
import { parenthesize } from './sql/write-term.js';
import { parse } from './syntax/parse.js';
import {
  statementsOf,
  type Body,
  type Expression,
  type Statement,
  type StatementOf,
} from './syntax/syntax-tree.js';

type Query = StatementOf<'query'>;

const QUERY_FORM = 'write `?- relation(x, y).` or `x, COUNT(y) ?- relation(x, y).`';

/** One SELECT, with the helper rules as common table expressions. */
export function compileQuery(
  { text }: SourceFile,
  program: Program | undefined,
): { sql?: string; diagnostics: Diagnostic[] } {
  const report = new Reporter();
  const parsed = parse(text, 'query', report);
  const [query, ...others] = statementsOf(parsed, 'query');
  if (!query && report.errors === 0) {
    const end = text.trimEnd().length;
    report.error('missing-query', { start: end, end }, 'there is no `?-` here', QUERY_FORM);
  }
  for (const { range } of others) {
    const hint = 'join their bodies with `;`, or run them one at a time';
    report.error('misplaced-statement', range, 'only one query can be run at once', hint);
  }

  const schema = schemaOf(program, parsed.damagedNames, report);
  const context = { text, schema, report };
  const statements = parsed.statements.filter((statement) => isHelper(statement, context));
  const helpers = [...deriveRelations({ ...parsed, statements }, context)]
    .filter(([, rules]) => rules.length > 0)
    .map(([{ name }, rules]) => {
      const union = rules.map(({ sql }) => (rules.length > 1 ? parenthesize(sql) : sql));
      return `${quoteName(name)} AS ${parenthesize(union.join(' UNION ALL '))}`;
    });
  const select = query && checkQuery(query, context);

  const diagnostics = report.diagnostics();
  if (report.errors > 0) return { diagnostics };
  return {
    sql: helpers.length > 0 ? `WITH ${helpers.join(', ')}\n${select}` : select,
    diagnostics,
  };
}

function schemaOf(
  program: Program | undefined,
  damagedNames: ReadonlySet<string>,
  report: Reporter,
): Schema {
  const hint = program
    ? 'a query reads the relations of app.ddlog; other tables need `deepdive sql`'
    : 'there is no app.ddlog to declare it; run the query in an app, or use `deepdive sql`';
  const schema = new Schema(report, damagedNames, hint);
  for (const { name, spelling, variable, ...relation } of program?.relations ?? []) {
    const columns = relation.columns.map(({ name, type, inferredType }) => {
      return { name, type: type ? normalType(type) : inferredType };
    });
    schema.add({ name, spelling, origin: 'declared', columns, variable });
  }
  return schema;
}

function isHelper(statement: Statement, { schema, report }: Context): boolean {
  if (statement.kind === 'query') return false;
  if (statement.kind !== 'rule') {
    const message = 'only plain rules can come before a query';
    report.error('misplaced-statement', statement.range, message, 'put this in app.ddlog');
    return false;
  }
  const { text, range } = statement.head.name;
  if (!schema.find(text)) return true;
  const message = `\`${text}\` is a relation of the app, and a query cannot redefine it`;
  report.error('redefined-relation', range, message, 'give this rule another name');
  schema.forget(text);
  return true;
}

function checkQuery({ terms, tail, range }: Query, context: Context): string {
  const head = terms.length > 0 ? terms.map(({ value }) => value) : sharedVariables(tail.bodies);
  let branches = checkBranches(head, tail, context);
  let names = head.map((value) => excerpt(context.text, value.range));
  if (head.length === 0 && branches.length === 1) {
    const columns = branches[0].match.sources.flatMap(({ table, alias }) =>
      (context.schema.find(table)?.columns ?? []).map(
        (column) => ({ kind: 'column', alias, ...column }) as const,
      ),
    );
    names = columns.map(({ name }) => name);
    branches = [{ ...branches[0], values: columns.map((term) => ({ term, range })) }];
  }
  if (names.length === 0 && context.report.errors === 0) {
    const hint = 'name the values before `?-`, or use the same variables in each body';
    context.report.error('empty-query', range, 'this query has nothing to show', hint);
  }
  const { limit, ...shape } = shapeOf(uniqueNames(names), terms, tail, context.report);
  return writeSelection({
    ...shape,
    branches: branches.map(unite(branches, context).fit),
    // A query's limit takes any rows, so that a look at a few does not have to sort them all.
    limit: limit && { ...limit, repeatable: false },
  });
}

/** The variables that every body binds, in the order of the first. */
function sharedVariables(bodies: readonly Body[]): Expression[] {
  const [first, ...rest] = bodies.map((body) => {
    const variables = body
      .flatMap((part) =>
        part.kind === 'quantifier' && part.quantifier === 'OPTIONAL' ? part.body : part,
      )
      .flatMap((part) => (part.kind === 'call' ? part.args : []))
      .filter((argument) => argument.kind === 'variable');
    return new Map(variables.map((variable) => [variable.name, variable]));
  });
  return [...first.values()].filter(({ name }) => rest.every((other) => other.has(name)));
}
