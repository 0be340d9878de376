import { counted } from '#base/diagnostics';
import { commonType } from '../column-types.js';
import { groundedTable } from '../names.js';
import {
  constant,
  flatten,
  junction,
  negation,
  type Match,
  type Source,
  type Term,
} from '../sql/query-tree.js';
import type { Atom, Body, Expression, ExpressionOf } from '../syntax/syntax-tree.js';
import { checkCondition, checkValue, type Site } from './check-expression.js';
import { describeTable, type Schema, type RelationSymbol } from './schema.js';
import { FAULTY, type Context, type Scope } from './scope.js';
import { compare, type Value } from './type-rules.js';

/** An atom whose variables are bound. */
interface BoundAtom {
  readonly source: Source;
  /**
   * Gives the conditions on its columns. It is called late, since they may use variables that later
   * atoms bind.
   */
  readonly constraints: () => Term[];
}

export function siteOf(scope: Scope, allowsAggregates = false): Site {
  return { scope, allowsAggregates, checkQuantifier };
}

/** Binds the body's variables in `scope`. The heads of an inference rule come first in the match. */
export function checkBody(body: Body, scope: Scope, heads: readonly Atom[] = []): Match {
  const { constraints, conditions, ...from } = checkParts(body, scope, heads);
  return { ...from, where: constraints.concat(conditions) };
}

/** The atom that a part of a body reads: `r(x)`, or `!r(x)` where `r` is no SQL function. */
export function atomOf(part: Expression, schema: Schema): Atom | undefined {
  if (part.kind === 'call') return part;
  if (part.kind !== 'not' || part.operand.kind !== 'call') return undefined;
  const { name, args } = part.operand;
  const isRelation = schema.find(name.text) ?? args.some(({ kind }) => kind === 'placeholder');
  return isRelation || schema.isDamaged(name.text) ? part.operand : undefined;
}

export function checkColumnCount(
  table: RelationSymbol,
  { length }: readonly unknown[],
  range: Atom['range'],
  { report }: Context,
): boolean {
  const expected = table.columns.length;
  if (length === expected) return true;
  report.error(
    'column-count',
    range,
    `\`${table.spelling}\` has ${counted(expected, 'column')}, but is given ${length} here`,
    table.origin === 'derived'
      ? 'its first rule sets the number of its columns'
      : `its columns are ${describeTable(table)}`,
  );
  return false;
}

function checkParts(
  body: Body,
  scope: Scope,
  heads: readonly Atom[],
): Omit<Match, 'where'> & { constraints: Term[]; conditions: Term[] } {
  const atoms = heads
    .map((atom) => bindAtom(atom, scope, true))
    .concat(body.filter((part) => part.kind === 'call').map((atom) => bindAtom(atom, scope)));
  const isOptional = (part: Expression): part is ExpressionOf<'quantifier'> =>
    part.kind === 'quantifier' && part.quantifier === 'OPTIONAL';
  const optionals = body
    .filter(isOptional)
    .flatMap((part) => checkOptional(part, scope, atoms.length === 0));
  return {
    sources: atoms.map(({ source }) => source),
    optionals,
    constraints: atoms.flatMap(({ constraints }) => constraints()),
    conditions: checkConditions(
      body.filter((part) => !isOptional(part)),
      scope,
    ),
  };
}

function checkConditions(body: Body, scope: Scope): Term[] {
  return body
    .filter((part) => part.kind !== 'call')
    .flatMap((part) => {
      const negated = atomOf(part, scope.context.schema);
      if (!negated) return flatten('AND', checkCondition(part, siteOf(scope)));
      const match = checkBody([negated], scope.inner());
      return [{ kind: 'exists', negated: true, match, type: 'boolean' } as const];
    })
    .filter((term) => term.kind !== 'constant' || term.sql !== 'TRUE');
}

function bindAtom(atom: Atom, scope: Scope, grounded = false): BoundAtom {
  const { context } = scope;
  const table = context.schema.resolve(atom.name);
  const fits = table && checkColumnCount(table, atom.args, atom.range, context);
  const alias = scope.newAlias();
  const pending: [Value, Expression][] = [];
  atom.args.forEach((argument, index) => {
    const column = fits ? table.columns[index] : undefined;
    const term: Term = column ? { kind: 'column', alias, ...column } : FAULTY;
    if (argument.kind === 'variable' && !scope.find(argument.name)) scope.bind(argument, term);
    else if (argument.kind !== 'placeholder') {
      const title = `column \`${column?.name}\` of \`${atom.name.text}\``;
      pending.push([{ term, range: argument.range, title }, argument]);
    }
  });
  const name = table?.name ?? atom.name.text;
  return {
    source: { table: grounded ? groundedTable(name) : name, alias, grounded },
    constraints: () =>
      pending.map(([column, argument]) =>
        compare('=', column, checkValue(argument, siteOf(scope)), argument.range, context),
      ),
  };
}

function checkOptional(
  { body, range }: ExpressionOf<'quantifier'>,
  scope: Scope,
  isFullJoin: boolean,
): Match['optionals'] {
  const atoms = body.filter((part) => part.kind === 'call');
  if (atoms.length !== 1) {
    const message = `\`OPTIONAL\` takes one atom, but has ${atoms.length}`;
    const hint = 'write `OPTIONAL[atom, condition, …]`; join several atoms in a rule of their own';
    scope.context.report.error('quantifier-atoms', range, message, hint);
    for (const atom of atoms) bindAtom(atom, scope);
    return [];
  }
  const [atom] = atoms;
  const { source, constraints } = bindAtom(atom, scope);
  const on = constraints();
  if (!isFullJoin) return [{ source, on: on.concat(checkConditions(body, scope)) }];

  // In a full join either side may be missing, so a shared variable is whichever is there.
  const own = scope.inner();
  const columns = scope.context.schema.find(atom.name.text)?.columns ?? [];
  atom.args.forEach((argument, index) => {
    if (argument.kind !== 'variable' || !columns[index]) return;
    const before = scope.find(argument.name)!;
    if (before.kind === 'column' && before.alias === source.alias) return;
    const column: Term = { kind: 'column', alias: source.alias, ...columns[index] };
    const args = (before.kind === 'call' ? before.args : [before]).concat(column);
    const type = commonType(before.type, column.type);
    own.variables.set(argument.name, column);
    scope.variables.set(argument.name, { kind: 'call', name: 'coalesce', args, type });
  });
  return [{ source, on: on.concat(checkConditions(body, own)) }];
}

function checkQuantifier(expression: ExpressionOf<'quantifier'>, scope: Scope): Term {
  const { quantifier, body, range } = expression;
  const { report } = scope.context;
  if (quantifier === 'OPTIONAL') {
    const message = '`OPTIONAL` cannot be part of a condition, or of another `OPTIONAL`';
    report.error('misplaced-optional', range, message, 'put it among the atoms of the body');
    for (const part of body) if (part.kind === 'call') scope.excuse(part.args);
    return FAULTY;
  }
  const { constraints, conditions, ...from } = checkParts(body, scope.inner(), []);
  if (from.sources.length === 0) {
    const hint = `write \`${quantifier}[atom, condition, …]\`, or \`[…]\` for conditions alone`;
    report.error('quantifier-atoms', range, `\`${quantifier}\` needs an atom`, hint);
  }
  const exists = (negated: boolean, where: Term[]): Term => ({
    kind: 'exists',
    negated,
    match: { ...from, where },
    type: 'boolean',
  });
  if (quantifier === 'EXISTS') return exists(false, constraints.concat(conditions));

  // In `ALL[…]`, the atoms choose the rows and the conditions must hold for each. If there are no
  // conditions, the atoms themselves are the test.
  const hasConditions = body.some(({ kind }) => kind !== 'call');
  const [picks, tests] = hasConditions ? [constraints, conditions] : [[], constraints];
  if (tests.length === 0) return exists(true, [constant('FALSE', 'boolean')]);
  return exists(true, picks.concat(negation(junction('AND', tests))));
}
