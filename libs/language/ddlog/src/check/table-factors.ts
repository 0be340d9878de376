import { quoteName } from '#base/sql';
import { variablesTable } from '../names.js';
import { SET_RETURNING, UNREPEATABLE } from '../sql-functions.js';
import {
  conditionsOf,
  findTerms,
  type Branch,
  type Selection,
  type Term,
} from '../sql/query-tree.js';
import { writeTerm } from '../sql/write-term.js';
import type { RelationSymbol } from './schema.js';

export interface TableFactors {
  /** One row for each variable, or pair of them, whatever their categories. */
  readonly selection: Selection;
  readonly byCategory: readonly (string | null)[];
}

/**
 * Rewrites a categorical rule on one or two variables to ground one row for all their categories,
 * instead of one for each. That is possible if the categories only choose the weight: no condition
 * uses them, and no parameter mixes them with other values.
 */
export function asTableFactors(
  { branches, outputs, limit }: Selection,
  heads: readonly (RelationSymbol | undefined)[],
): TableFactors | undefined {
  if (limit || heads.length > 2 || !heads.every((head) => head?.variable?.categories.length))
    return;
  const found = branches.map((branch) => splitBranch(branch, outputs, heads as RelationSymbol[]));
  const [first] = found;
  if (
    !first ||
    !found.every((each) => JSON.stringify(each?.byOutput) === JSON.stringify(first.byOutput))
  )
    return;
  const isKept = (_: unknown, at: number): boolean =>
    first.byOutput[at] === null && !outputs[at].name.startsWith('value_');
  return {
    selection: {
      branches: found.map((each) => ({ match: each!.match, terms: each!.terms.filter(isKept) })),
      outputs: outputs.filter(isKept),
      distinct: false,
    },
    byCategory: first.byOutput.filter((_, at) => outputs[at].name.startsWith('parameter_')),
  };
}

function splitBranch(
  { terms, match }: Branch,
  outputs: Selection['outputs'],
  heads: readonly RelationSymbol[],
): (Branch & { byOutput: (string | null)[] }) | undefined {
  const headOf = ({ alias, name }: { alias: string; name: string }): number =>
    heads.findIndex(
      (head, at) => match.sources[at].alias === alias && head.variable!.categories.includes(name),
    );
  const usesCategory = (term: Term): boolean =>
    findTerms('column', [term]).some((column) => headOf(column) >= 0);
  const usesOnlyCategories = (term: Term): boolean =>
    findTerms('column', [term]).every((column) => headOf(column) >= 0) &&
    findTerms('exists', [term]).length === 0 &&
    !findTerms('call', [term]).some(
      ({ name }) => UNREPEATABLE.has(name) || SET_RETURNING.has(name),
    );
  const fits = (term: Term, at: number): boolean =>
    !usesCategory(term) || (outputs[at].name.startsWith('parameter_') && usesOnlyCategories(term));
  if (conditionsOf(match).some(usesCategory) || !terms.every(fits)) return undefined;

  const rename = (column: { alias: string; name: string }): string =>
    `head_${headOf(column)}.${quoteName(column.name)}`;
  const sources = match.sources.map((source, at) =>
    at < heads.length ? { ...source, table: variablesTable(heads[at].name) } : source,
  );
  const byOutput = terms.map((term) => (usesCategory(term) ? writeTerm(term, { rename }) : null));
  return { terms, match: { ...match, sources }, byOutput };
}
