import { foldName } from '#language/ddlog';
import type { Member, Scope } from './scope.js';

/** A column that a query can name. */
export interface Field {
  readonly member: Member;
  readonly column: string;
  readonly type: string;
}

const HIDDEN = ['dd_id', 'dd_truthiness'];

export function fieldsOf(member: Member, only?: readonly string[]): Field[] {
  return member.table.columns
    .filter(({ name }) => (only ? only.includes(name) : !HIDDEN.includes(name)))
    .map(({ name, type }) => ({ member, column: name, type }));
}

/** Without the label, the verdict and the probability that a variable relation's table adds. */
export const declaredFields = (member: Member): Field[] =>
  fieldsOf(member).filter(
    ({ column }) =>
      !member.relation.variable || !/^(dd_label|dd_verdict|expectation)$/.test(column),
  );

const partsOf = ({ member, column }: Field): string[] => [...member.path, column];

/**
 * The fields that a name in a query means: those whose dotted path ends in it. If several do, all
 * with the shortest path are meant.
 */
export function fieldsNamed(scope: Scope, name: string): Field[] {
  const ending = `.${foldName(name)}`;
  const named = scope
    .flatMap((member) => fieldsOf(member))
    .filter((field) => `.${partsOf(field).join('.')}`.endsWith(ending));
  const nearest = Math.min(...named.map(({ member }) => member.path.length));
  return named.filter(({ member }) => member.path.length === nearest);
}

/** The shortest name that means this field alone. */
export function nameOf(scope: Scope, field: Field): string {
  const parts = partsOf(field);
  const names = parts.map((_, at) => parts.slice(-at - 1).join('.'));
  const meansIt = (name: string): boolean =>
    fieldsNamed(scope, name).every(({ member }) => member === field.member);
  return names.find(meansIt) ?? parts.join('.');
}
