import type { Program, Relation } from '#language/ddlog';
import type { FactKey, SearchLink } from '#review/results';
import { equalsTerm } from './parse-query.js';
import { relatedTo } from './related.js';
import { kindOf } from './roles.js';

/** A link to a search of `relation`, in which each field must equal a column of the current row. */
interface LinkTemplate {
  readonly title: string;
  readonly relation: string;
  readonly terms: readonly { readonly field: string; readonly column: string }[];
}

function linkTemplates(program: Program, relation: Relation): LinkTemplate[] {
  const out = relation.references.map(({ name, relation, columns }) => ({
    title: name === relation ? name : `${relation} (${name})`,
    relation,
    terms: columns.map(({ from, to }) => ({ field: to, column: from })),
  }));
  const back = program.relations.flatMap((other) => {
    const paths = relatedTo(program, other).filter(
      (each) => each.relation === relation && each.via?.many === false,
    );
    // Of the relations that refer to this one only indirectly, just variable relations get a link.
    const wanted = paths.filter(({ path }) => path.length === 1 || kindOf(other) === 'facts');
    return wanted.map(({ path, via }) => ({
      title: wanted.length > 1 ? `${other.name} (${path[0]})` : other.name,
      relation: other.name,
      terms: via!.columns.map(({ near, far }) => ({
        field: [...path.slice(0, -1), near].join('.'),
        column: far,
      })),
    }));
  });
  return [...out, ...back];
}

/** For a row of a relation, the searches for the rows that it refers to, and that refer to it. */
export function linksOf(program: Program, relation: Relation): (values: FactKey) => SearchLink[] {
  const templates = linkTemplates(program, relation);
  return (values) =>
    templates
      .filter(({ terms }) => terms.every(({ column }) => typeof values[column] === 'string'))
      .map(({ terms, ...link }) => ({
        ...link,
        query: terms.map(({ field, column }) => equalsTerm(field, values[column])).join(' '),
      }));
}
