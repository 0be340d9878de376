import type { Program, Relation } from '#language/ddlog';
import { hasAnnotation } from './roles.js';

/**
 * Limits on following `@references`. Paths can multiply, and distant relations say little about a
 * row.
 */
const MOST_STEPS = 5;
const MOST_RELATED = 40;

/**
 * A relation that is reached from the searched one by `@references`. The searched one is itself the
 * first, with an empty path.
 */
export interface Related {
  readonly relation: Relation;
  /** The names of the references that lead to it. */
  readonly path: readonly string[];
  /** Its name in SQL. */
  readonly alias: string;
  /**
   * The last join on the path: the columns `near` of `from` equal this relation's columns `far`.
   */
  readonly via?: {
    readonly from: Related;
    readonly columns: readonly { readonly near: string; readonly far: string }[];
    /**
     * True if this relation refers to `from` and not the reverse, so that a row of `from` may have
     * many rows here.
     */
    readonly many: boolean;
  };
  /**
   * True unless the path goes through a `@source` relation. Only then do its columns count as the
   * searched row's own, for word search and facets.
   */
  readonly close: boolean;
}

/** A relation, those that it refers to at any depth, and those that refer to it directly. */
export function relatedTo({ relations }: Program, relation: Relation): Related[] {
  const self: Related = { relation, path: [], alias: 'r', close: true };
  const found = [self];
  const add = (relation: Relation, name: string, via: NonNullable<Related['via']>): void => {
    const { from } = via;
    const close = from.close && !hasAnnotation(from.relation, 'source');
    const path = [...from.path, name];
    if (found.length < MOST_RELATED && !found.some((other) => other.path.join() === path.join()))
      found.push({ relation, path, alias: `r${found.length}`, via, close });
  };
  for (const from of found) {
    for (const reference of from.path.length < MOST_STEPS ? from.relation.references : []) {
      const target = relations.find(({ name }) => name === reference.relation)!;
      // A relation that refers to itself is followed once.
      if (stepsTo(from).some((step) => step.relation === target)) continue;
      const columns = reference.columns.map(({ from, to }) => ({ near: from, far: to }));
      add(target, reference.name, { from, columns, many: false });
    }
  }
  for (const other of relations) {
    const references = other.references.filter((each) => each.relation === relation.name);
    for (const reference of references) {
      const columns = reference.columns.map(({ from, to }) => ({ near: to, far: from }));
      const name = references.length > 1 ? `${other.name}_${reference.name}` : other.name;
      add(other, name, { from: self, columns, many: true });
    }
  }
  return found;
}

/** The path to a relation, without the searched one and ending with this one. */
export function stepsTo<T extends { readonly via?: { readonly from: T } }>(related: T): T[] {
  return related.via ? [...stepsTo(related.via.from), related] : [];
}
