import { quoteName } from '#base/sql';
import { isBuiltIn, lacksOrder } from '../column-types.js';
import { ORDERED_AGGREGATES } from '../sql-functions.js';
import {
  cast,
  findTerms,
  sourcesOf,
  type Branch,
  type Match,
  type Source,
  type Term,
  type TermOf,
} from './query-tree.js';
import { splitDisjunctions } from './split-disjunctions.js';

export interface TermContext {
  /** Writes a branch by itself, with columns `column_0`, `column_1`, … */
  readonly writeBranch?: (branch: Branch) => string;
  /** Another name for a column, where a subquery stands between it and its table. */
  readonly rename?: (column: TermOf<'column'>) => string | undefined;
  /** What aggregates such as `array_agg` sort their rows by. */
  readonly aggregateOrder?: readonly Term[];
}

/** Safe on any SQL written here, because constants spell their line breaks as escapes. */
export function indent(sql: string): string {
  return `  ${sql.replaceAll('\n', '\n  ')}`;
}

export function parenthesize(sql: string): string {
  return `(\n${indent(sql)}\n)`;
}

/** Whether to sort a value by its text, which works for any type. */
export function sortsAsText(type: string | undefined): boolean {
  return type === undefined || !isBuiltIn(type) || lacksOrder(type);
}

export function writeTerm(term: Term, context: TermContext = {}): string {
  const write = (inner: Term): string => writeTerm(inner, context);
  const operand = (inner: Term): string => (isAtomic(inner) ? write(inner) : `(${write(inner)})`);
  switch (term.kind) {
    case 'column':
      return context.rename?.(term) ?? `${term.alias}.${quoteName(term.name)}`;
    case 'constant':
      return term.sql;
    case 'call':
    case 'aggregate': {
      const keys = ORDERED_AGGREGATES.has(term.name) ? (context.aggregateOrder ?? []) : [];
      const sorted = keys.map((key) => write(sortsAsText(key.type) ? cast(key, 'text') : key));
      const order = sorted.length > 0 ? ` ORDER BY ${sorted.join(', ')}` : '';
      return `${term.name}(${term.args.map(write).join(', ')}${order})`;
    }
    case 'infix': {
      const each = isJunction(term) ? (inner: Term) => writeCondition(inner, context) : operand;
      return term.operands.map(each).join(` ${term.operator} `);
    }
    case 'prefix':
      return `${term.operator}${operand(term.operand)}`;
    case 'postfix':
      return `${operand(term.operand)} ${term.operator}`;
    case 'cast':
      return `${operand(term.operand)}::${term.to}`;
    case 'element': {
      const bare = term.array.kind === 'column' || term.array.kind === 'element';
      return `${bare ? write(term.array) : `(${write(term.array)})`}[${write(term.index)}]`;
    }
    case 'case': {
      const lines = term.cases.map(({ when, then }) => `WHEN ${write(when)} THEN ${write(then)}`);
      if (term.otherwise) lines.push(`ELSE ${write(term.otherwise)}`);
      return `CASE\n${indent(lines.join('\n'))}\nEND`;
    }
    case 'exists': {
      const parts = splitDisjunctions(term.match, false).map((match) => {
        const select = ['SELECT 1', ...writeMatch(match, context)].join('\n');
        return `${term.negated ? 'NOT ' : ''}EXISTS ${parenthesize(select)}`;
      });
      return parts.length === 1 ? parts[0] : `(${parts.join(term.negated ? ' AND ' : ' OR ')})`;
    }
    case 'typed-like': {
      // The CASE has a branch that never runs. The planner drops it, but only after it has given
      // its type to the constant in the other.
      const other = parenthesize(context.writeBranch!(term.branch));
      const column = `(SELECT column_${term.column} FROM ${other} AS other)`;
      return `CASE WHEN FALSE THEN ${column} ELSE ${write(term.constant)} END`;
    }
  }
}

/** The FROM and WHERE clauses, as far as there are any. */
export function writeMatch(match: Match, context: TermContext = {}): string[] {
  const conjunction = (terms: readonly Term[]): string =>
    terms.map((term) => writeCondition(term, context).replaceAll('\n', '\n  ')).join('\n  AND ');
  const table = ({ table, alias, rows }: Source): string =>
    `${rows ?? quoteName(table)} AS ${alias}`;
  const clauses: string[] = [];

  if (match.sources.length > 0) {
    // A comma binds more loosely than JOIN, and would hide the tables before it from ON.
    const separator = match.optionals.length > 0 ? '\nCROSS JOIN ' : ', ';
    clauses.push(`FROM ${match.sources.map(table).join(separator)}`);
    for (const { source, on } of match.optionals) {
      clauses.push(`LEFT JOIN ${table(source)} ON ${conjunction(on) || 'TRUE'}`);
    }
  } else {
    const aliases = new Set(sourcesOf(match).map(({ alias }) => alias));
    match.optionals.forEach(({ source, on }, index) => {
      // A full join keeps the rows that fail its ON, so an atom's own conditions come first.
      const joins = (term: Term): boolean =>
        findTerms('column', [term]).some(
          ({ alias }) => alias !== source.alias && aliases.has(alias),
        );
      const own = conjunction(on.filter((term) => !joins(term)));
      const filtered = `SELECT * FROM ${table(source)}\nWHERE ${own}`;
      const rows = own ? `${parenthesize(filtered)} AS ${source.alias}` : table(source);
      if (index === 0) clauses.push(`FROM ${rows}`);
      else clauses.push(`FULL JOIN ${rows} ON ${conjunction(on.filter(joins)) || 'TRUE'}`);
    });
  }
  if (match.where.length > 0) clauses.push(`WHERE ${conjunction(match.where)}`);
  return clauses;
}

function writeCondition(term: Term, context: TermContext): string {
  return isJunction(term) ? `(${writeTerm(term, context)})` : writeTerm(term, context);
}

function isJunction(term: Term): boolean {
  return term.kind === 'infix' && (term.operator === 'AND' || term.operator === 'OR');
}

function isAtomic(term: Term): boolean {
  if (term.kind === 'constant') return !term.sql.startsWith('-');
  return !['infix', 'prefix', 'postfix', 'exists'].includes(term.kind);
}
