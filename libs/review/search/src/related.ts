import type { Program, Relation } from '#language/ddlog';
import { hasAnnotation } from './roles.js';

/** Paths of references may be many; what is further away says little about a row. */
const MOST_STEPS = 5;
const MOST_RELATED = 40;

/** A relation as it is reached from the one that is searched, which is the first of them. */
export interface Related {
  readonly relation: Relation;
  /** The names of the references that lead to it. */
  readonly path: readonly string[];
  /** Its name in SQL. */
  readonly alias: string;
  /** The last step, in which columns `near` of `from` equal this one's columns `far`. */
  readonly via?: {
    readonly from: Related;
    readonly columns: readonly { readonly near: string; readonly far: string }[];
    /** It is this one that refers to `from`, so it may have many rows for each of those. */
    readonly many: boolean;
  };
  /** Whether no `@source` lies on the way. Only then is it a part of the searched row. */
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

/** The relations after the searched one on the way to this one, which is the last. */
export function stepsTo<T extends { readonly via?: { readonly from: T } }>(related: T): T[] {
  return related.via ? [...stepsTo(related.via.from), related] : [];
}
