import { didYouMean } from '#base/diagnostics';
import { foldName, type Program, type Relation } from '#language/ddlog';
import { found } from './http-error.js';

function among(relations: readonly Relation[], given: string, what: string): Relation {
  const names = relations.map(({ name }) => name);
  const relation = relations[names.indexOf(foldName(given))];
  return found(relation, `${what} ${given}`, didYouMean(given, names));
}

export const findRelation = ({ relations }: Program, name: string): Relation =>
  among(relations, name, 'relation');

export const findVariable = ({ relations }: Program, name: string): Relation =>
  among(
    relations.filter(({ variable }) => variable),
    name,
    'variable relation',
  );
