import type { Range } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { commonType, lacksOrder } from '../column-types.js';
import type { Select } from '../program.js';
import { ORDERED_AGGREGATES } from '../sql-functions.js';
import {
  cast,
  findTerms,
  hasAggregate,
  sourcesOf,
  tablesRead,
  type Branch,
  type Selection,
  type Term,
} from './query-tree.js';
import { splitDisjunctions } from './split-disjunctions.js';
import {
  indent,
  parenthesize,
  sortsAsText,
  writeMatch,
  writeTerm,
  type TermContext,
} from './write-term.js';

const UNION_ALL = '\nUNION ALL\n';

export function toSelect(selection: Selection, range: Range): Select {
  const reads = [...new Set(selection.branches.flatMap(tablesRead))];
  return { sql: writeSelection(selection), reads, range, selection };
}

export function writeSelection(selection: Selection): string {
  const { branches, outputs, distinct, limit } = selection;
  const names = outputs.map(({ name }) => quoteName(name));
  const write = distinct ? writeDistinctBranch : writeBranch;
  const union = branches.map((branch) => write(branch, names)).join(UNION_ALL);

  const required = names.filter((_, index) => outputs[index].required);
  const keys = sortKeys(selection, names);
  const clauses = [
    required.length > 0 && `WHERE ${required.map((name) => `${name} IS NOT NULL`).join(' AND ')}`,
    keys.length > 0 && `ORDER BY ${keys.join(', ')}`,
    limit && `LIMIT ${limit.rows}`,
  ].filter((clause) => typeof clause === 'string');
  if (required.length === 0 && keys.length === 0) return [union, ...clauses].join('\n');
  const shown = names.filter((_, index) => !outputs[index].hidden);
  return [`SELECT ${shown.join(', ')}`, `FROM ${parenthesize(union)} AS found`, ...clauses].join(
    '\n',
  );
}

function sortKeys({ branches, outputs, limit }: Selection, names: readonly string[]): string[] {
  const columns = outputs.map(({ order }, index) => {
    const type = branches.map(({ terms }) => terms[index].type).reduce(commonType);
    return { order, type, name: names[index] };
  });
  const asked = columns
    .flatMap(({ order, ...column }) => (order ? [{ ...column, ...order }] : []))
    .sort((a, b) => a.priority - b.priority)
    .map(({ name, type, descending }) => {
      return `${name}${lacksOrder(type) ? '::text' : ''}${descending ? ' DESC' : ''}`;
    });
  const rest = limit?.repeatable ? columns.filter(({ order }) => !order) : [];
  return asked.concat(rest.map(({ name, type }) => (sortsAsText(type) ? `${name}::text` : name)));
}

/** Columns that have no equality are told apart by their text, and cast back afterwards. */
function writeDistinctBranch(branch: Branch, names: readonly string[]): string {
  const terms = branch.terms.map((term) => (lacksOrder(term.type) ? cast(term, 'text') : term));
  const select = writeBranch({ ...branch, terms }, names, 'SELECT DISTINCT');
  if (!branch.terms.some(({ type }) => lacksOrder(type))) return select;
  const restored = branch.terms.map(({ type }, index) =>
    lacksOrder(type) ? `${names[index]}::${type} AS ${names[index]}` : names[index],
  );
  return `${selectList(restored)}\nFROM ${parenthesize(select)} AS distinct_rows`;
}

function writeBranch(
  { terms, match }: Branch,
  names: readonly string[],
  keyword = 'SELECT',
): string {
  const parts = splitDisjunctions(match, true);
  const aliases = new Set(sourcesOf(match).map(({ alias }) => alias));
  const carried = new Map<string, string>();
  const context: TermContext = {
    writeBranch: (other) =>
      writeBranch(
        other,
        other.terms.map((_, index) => `column_${index}`),
      ),
    // All of a head's arrays take one order, so that their elements line up.
    aggregateOrder: findTerms('aggregate', terms)
      .filter(({ name }) => ORDERED_AGGREGATES.has(name))
      .flatMap(({ args }) => args.filter(({ kind }) => kind !== 'constant')),
    rename: (column) => {
      if (parts.length === 1 || !aliases.has(column.alias)) return undefined;
      const name = quoteName(`${column.alias}.${column.name}`);
      carried.set(name, `${writeTerm(column)} AS ${name}`);
      return name;
    },
  };

  const grouped = terms.some(hasAggregate);
  const keys: string[] = [];
  const selected = terms.map((term, index) => {
    const { key, value } = grouped && !hasAggregate(term) ? groupKey(term) : { value: term };
    // GROUP BY would read a constant as a column's position, so we give that column's real
    // position.
    const isConstant = key?.kind === 'constant' || key?.kind === 'typed-like';
    if (key) keys.push(isConstant ? String(index + 1) : writeTerm(key, context));
    return `${writeTerm(value, context)} AS ${names[index]}`;
  });

  const columns = selectList([...carried.values()]);
  const union = (): string =>
    parts.map((part) => [columns, ...writeMatch(part)].join('\n')).join(UNION_ALL);
  return [
    selectList(selected, keyword),
    ...(parts.length === 1 ? writeMatch(match) : [`FROM ${parenthesize(union())} AS matches`]),
    ...(keys.length > 0 ? [`GROUP BY ${keys.join(', ')}`] : []),
  ].join('\n');
}

/** Rows are grouped by a value as the rule has it, before it is fitted to its column. */
export function groupKey(term: Term): { key?: Term; value: Term } {
  if (lacksOrder(term.type)) {
    const key = cast(term, 'text');
    return { key, value: cast(key, term.type) };
  }
  if (term.kind !== 'cast' || !term.implicit) return { key: term, value: term };
  const { key, value } = groupKey(term.operand);
  return { key, value: { ...term, operand: value } };
}

function selectList(items: readonly string[], keyword = 'SELECT'): string {
  return items.length === 0 ? keyword : `${keyword}\n${indent(items.join(',\n'))}`;
}
