import type { Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import type { Program, Relation } from '#language/ddlog';
import type { FactKey } from '#review/results';
import { relatedTo, stepsTo, type Related } from './related.js';
import { isInteger, isText } from './roles.js';
import { hasColumns, relationTables, typeOf, type StoredTable } from './tables.js';
import { VERDICT_FIELD, withVerdicts } from './verdicts.js';

/**
 * A member of a search's scope: a related relation whose table exists, with the columns needed to
 * join it.
 */
export interface Member extends Omit<Related, 'via'> {
  readonly table: StoredTable;
  readonly via?: Omit<NonNullable<Related['via']>, 'from'> & { readonly from: Member };
}

/**
 * The relations that a search can look in: the searched one first, and then those related to it.
 */
export type Scope = readonly Member[];

/**
 * Verdicts stand in the searched relation, and in the others if the query `q` could tell. `only`
 * has the keys of the facts that will be read, if those are known.
 */
export async function findScope(
  db: Connection,
  program: Program,
  relation: Relation,
  { q = '', only }: { q?: string; only?: readonly FactKey[] } = {},
): Promise<Scope | undefined> {
  const related = relatedTo(program, relation);
  const tables = await relationTables(
    db,
    related.map((each) => each.relation),
  );
  const asksOfOthers = new RegExp(`expectation|${VERDICT_FIELD}`, 'i').test(q);
  for (const [each, table] of tables) {
    if (each.variable && (each === relation || asksOfOthers))
      tables.set(each, await withVerdicts(db, each, table, only));
  }
  const members = new Map<Related, Member>();
  for (const each of related) {
    const { via, ...rest } = each;
    const [table, from] = [tables.get(each.relation), via && members.get(via.from)];
    if (table && !via) members.set(each, { ...rest, table });
    if (!table || !via || !from) continue;
    const joins = ({ near, far }: { near: string; far: string }): boolean =>
      hasColumns(from.table, [near]) && hasColumns(table, [far]);
    if (via.columns.every(joins)) members.set(each, { ...rest, table, via: { ...via, from } });
  }
  return members.size > 0 ? [...members.values()] : undefined;
}

export async function openScope(
  db: Connection,
  program: Program,
  relation: Relation,
  q: string,
): Promise<Scope> {
  const scope = await findScope(db, program, relation, { q });
  if (scope) return scope;
  throw new UserError(`${relation.name} has no table yet`, { hint: 'run `deepdive run`' });
}

export const columnOf = ({ alias }: Member, name: string): string => `${alias}.${quoteName(name)}`;

export const hasProbabilities = ({ relation, table }: Member): boolean =>
  relation.variable !== undefined && hasColumns(table, ['expectation']);

/**
 * SQL for an id of a row that is valid within one transaction: its ctid, or for a view its whole
 * text.
 */
export function rowId({ table }: Member, alias = 'r'): { sql: string; type: string } {
  return table.isView
    ? { sql: `ROW(${alias}.*)::text`, type: 'text' }
    : { sql: `${alias}.ctid`, type: 'tid' };
}

/** SQL for whether the id of the row `r` is in the list `$1`. */
export function isListed(self: Member): string {
  const { sql, type } = rowId(self);
  return `${sql} = ANY($1::${type}[])`;
}

export function joinCondition(member: Member): string {
  const { from, columns } = member.via!;
  const equalities = columns.map(({ near, far }) => {
    const types = [typeOf(from.table, near), typeOf(member.table, far)];
    const alike = types[0] === types[1] || types.every(isText) || types.every(isInteger);
    const cast = alike && types[0] !== 'json' ? '' : '::text';
    return `${columnOf(from, near)}${cast} = ${columnOf(member, far)}${cast}`;
  });
  return equalities.join(' AND ');
}

/**
 * The joins from the searched relation to a member. `rows` may be a subquery to use in place of the
 * member's table.
 */
export function joinedTo(scope: Scope, member: Member, rows = member.table.quoted): string {
  const source = (step: Member): string =>
    `${step === member ? rows : step.table.quoted} AS ${step.alias}`;
  const joins = stepsTo(member).map((step) => `JOIN ${source(step)} ON ${joinCondition(step)}`);
  return [source(scope[0]), ...joins].join('\n');
}
