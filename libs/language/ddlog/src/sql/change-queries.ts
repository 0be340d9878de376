import { quoteName } from '#base/sql';
import type { Select } from '../program.js';
import { SET_RETURNING, UNREPEATABLE } from '../sql-functions.js';
import { affectedBy } from './affected-rows.js';
import {
  allSources,
  allTerms,
  findTerms,
  hasAggregate,
  junction,
  predicate,
  replaceSources,
  type Branch,
  type Selection,
  type Source,
  type Term,
} from './query-tree.js';
import { groupKey, writeSelection } from './write-selection.js';

/** How a table differs from what a rule last saw. Each is SQL that can stand in a FROM clause. */
export interface TableChange {
  /** Absent if there are none. */
  readonly added?: string;
  readonly removed?: string;
  /** The added and the removed rows together. */
  readonly touched: string;
  /** The whole table as it was. */
  readonly before: string;
}

export interface ChangeQueries {
  /** Tables to make first: the keys of the groups that must be worked out again. */
  readonly groups: { readonly name: string; readonly sql: string }[];
  /** The rule's rows now are its rows before, plus and minus these. They may cancel out. */
  readonly parts: { readonly sign: 1 | -1; readonly sql: string }[];
  /** The columns by which these look rows up, where an index would spare a scan. */
  readonly lookups: { readonly table: string; readonly column: string }[];
}

type Changes = ReadonlyMap<string, TableChange>;
type Part = { readonly sign: 1 | -1; readonly branch: Branch };

/**
 * SQL for how a rule's rows change with the tables that it reads, or nothing if the rule has to be
 * run again whole. The names of `groups` start with `scratch`. A table's old contents are costly to
 * read, and are needed least for the tables that come first in `changes`.
 */
export function changeQueries(
  { selection }: Select,
  changes: Changes,
  scratch: string,
): ChangeQueries | undefined {
  const queries: ChangeQueries = { groups: [], parts: [], lookups: [] };
  const write = (whole: Omit<Selection, 'branches'>, branch: Branch): string => {
    queries.lookups.push(...lookupsOf(branch, changes));
    return writeSelection({ ...whole, branches: [branch] });
  };
  for (const branch of selection.branches) {
    if (!allSources(branch).some(({ table }) => changes.has(table))) continue;
    const calls = findTerms('call', allTerms(branch));
    if (selection.limit || calls.some(({ name }) => UNREPEATABLE.has(name))) return undefined;
    let parts = matchChanges(branch, changes);
    if (parts && (selection.distinct || branch.terms.some(hasAggregate))) {
      const keys = keysOf(branch, selection.distinct);
      if (keys.length === 0) return undefined;
      const name = `${scratch}_${queries.groups.length}`;
      const outputs = keys.map((_, index) => ({ name: `key_${index}` }));
      const found = parts.map(({ branch }) =>
        write(
          { outputs, distinct: true },
          { ...branch, terms: keysOf(branch, selection.distinct) },
        ),
      );
      queries.groups.push({ name: quoteName(name), sql: found.join('\nUNION\n') });
      const before = replaceSources(branch, ({ table }) => changes.get(table)?.before);
      parts = [
        ...inGroups(branch, selection.distinct, name).map((branch): Part => ({ sign: 1, branch })),
        ...inGroups(before, selection.distinct, name).map((branch): Part => ({ sign: -1, branch })),
      ];
    }
    if (!parts) return undefined;
    for (const { sign, branch } of parts)
      queries.parts.push({ sign, sql: write(selection, branch) });
  }
  return queries;
}

/**
 * Takes the changed atoms from old to new one at a time, so that the steps add up to the whole
 * change. A joined atom contributes its added and removed rows. One under EXISTS or OPTIONAL does
 * not distribute like that, so the rows that it may affect are found both ways, and subtracted.
 */
function matchChanges(branch: Branch, changes: Changes): Part[] | undefined {
  if (branch.match.sources.length === 0) return undefined;
  const changed = allSources(branch).filter(({ table }) => changes.has(table));
  const order = [...changes.keys()];
  const steps = [...new Map(changed.map((source) => [source.alias, source])).values()].sort(
    (a, b) => order.indexOf(a.table) - order.indexOf(b.table),
  );
  const parts: Part[] = [];
  for (const [step, { alias, table }] of steps.entries()) {
    const { added, removed, touched, before } = changes.get(table)!;
    const later = new Set(steps.slice(step + 1).map(({ alias }) => alias));
    const reading = (rows: string | undefined): Branch =>
      replaceSources(branch, (source) => {
        if (later.has(source.alias)) return changes.get(source.table)!.before;
        return source.alias === alias ? rows : undefined;
      });
    if (branch.match.sources.some((source) => source.alias === alias)) {
      if (added) parts.push({ sign: 1, branch: reading(added) });
      if (removed) parts.push({ sign: -1, branch: reading(removed) });
    } else {
      const affected = affectedBy(reading(touched), alias);
      parts.push(
        { sign: 1, branch: restricted(reading(undefined), affected) },
        { sign: -1, branch: restricted(reading(before), affected) },
      );
    }
  }
  return parts;
}

function restricted({ terms, match }: Branch, ...conditions: Term[]): Branch {
  return { terms, match: { ...match, where: [...match.where, ...conditions] } };
}

/** The terms that identify a branch's groups, and that are allowed in a WHERE clause. */
function keysOf({ terms }: Branch, distinct: boolean): Term[] {
  const grouped = terms.some(hasAggregate);
  // Two groups may give the same row, which DISTINCT would then keep once.
  if (grouped && distinct) return [];
  const keys = terms
    .filter((term) => !hasAggregate(term) && findTerms('column', [term]).length > 0)
    .filter((term) => !findTerms('call', [term]).some(({ name }) => SET_RETURNING.has(name)))
    .map((term) => (grouped || term.kind !== 'cast' ? groupKey(term).key! : distinctKey(term)));
  return withoutStrayExpressions(keys);
}

/**
 * Leaves out the computed keys that read an atom from which no plain key comes. The planner takes
 * any expression to be selective, and would join that atom to the groups first: for an expression
 * with few values, nearly every row with every group. Fewer keys only make the groups larger.
 */
function withoutStrayExpressions(keys: readonly Term[]): Term[] {
  const isPlain = (key: Term): boolean =>
    key.kind === 'column' || (key.kind === 'cast' && isPlain(key.operand));
  const atoms = new Set(findTerms('column', keys.filter(isPlain)).map(({ alias }) => alias));
  return keys.filter(
    (key) => atoms.size === 0 || findTerms('column', [key]).every(({ alias }) => atoms.has(alias)),
  );
}

/** DISTINCT compares values after they are fitted to their columns, unlike GROUP BY. */
const distinctKey = (term: Term & { kind: 'cast' }): Term =>
  groupKey({ ...term, implicit: false }).key!;

/**
 * Restricts a branch to the groups whose keys are in `table`. A null key would match nothing in a
 * join, so the groups with one are covered all together by a separate branch.
 */
function inGroups(branch: Branch, distinct: boolean, table: string): Branch[] {
  const keys = keysOf(branch, distinct);
  const alias = 'dd_groups';
  const listed = keys.map((_, index): Term => ({ kind: 'column', alias, name: `key_${index}` }));
  const sources: Source[] = [{ table, alias, rows: quoteName(table) }];
  const anyListed = (where: Term[]): Term => ({
    kind: 'exists',
    negated: false,
    match: { sources, optionals: [], where },
  });
  const anyNull = (terms: Term[]): Term =>
    junction(
      'OR',
      // For a composite key, IS NULL would test its fields, so we compare the key itself with null.
      terms.map((operand) => ({ kind: 'postfix', operator: 'IS NOT DISTINCT FROM NULL', operand })),
    );
  return [
    restricted(branch, anyListed(keys.map((key, index) => predicate('=', [key, listed[index]])))),
    restricted(branch, anyNull(keys), anyListed([anyNull(listed)])),
  ];
}

/** The columns that a rule joins on. */
export const joinedColumns = ({ selection }: Select): ChangeQueries['lookups'] =>
  selection.branches.flatMap((branch) => lookupsOf(branch, new Map()));

function lookupsOf(branch: Branch, changes: Changes): ChangeQueries['lookups'] {
  const whole = allSources(branch).filter(
    ({ table, rows }) => rows === undefined || rows === changes.get(table)?.before,
  );
  return findTerms('infix', allTerms(branch)).flatMap(({ operator, operands }) => {
    if (operator !== '=' || operands.some(({ kind }) => kind === 'constant')) return [];
    return operands.flatMap((operand) => {
      if (operand.kind !== 'column') return [];
      const table = whole.find(({ alias }) => alias === operand.alias)?.table;
      return table ? [{ table, column: operand.name }] : [];
    });
  });
}
