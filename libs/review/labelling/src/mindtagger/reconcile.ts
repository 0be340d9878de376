import { NO_LABEL, type Label } from '../label.js';

type Field = keyof Label;

/**
 * A field as text that can be compared. It ignores the order of tags and marks, which means
 * nothing, and of an object's keys, which the database changes.
 */
const canonicalJson = (value: Label[Field]): string =>
  JSON.stringify(
    Array.isArray(value)
      ? value.map((each) => JSON.stringify(each, ['name', 'spans', 'role', 'words'])).sort()
      : value,
  );

export const isSameLabel = (a: Label, b: Label): boolean =>
  (Object.keys(NO_LABEL) as Field[]).every(
    (field) => canonicalJson(a[field]) === canonicalJson(b[field]),
  );

export interface Reconciled {
  /** The fields of the saved label that the file changes. */
  readonly change: Partial<Label>;
  /** The label that `tags.json` should hold. */
  readonly forFile: Label;
  /** The base of the next merge, if the file is left as it is. */
  readonly agreed: Label;
  /** The base of the next merge, if `forFile` is written. */
  readonly agreedOnceWritten: Label;
  readonly conflict: boolean;
}

/**
 * A three-way merge of an item's tags in `tags.json` with its saved label, field by field. `agreed`
 * is the base: the label when the two last matched. The side that has changed since then wins. If
 * both have, each keeps its own value. An empty field never erases the other side's value.
 */
export function reconcile(file: Label, saved: Label, agreed: Label): Reconciled {
  const result = {
    change: {},
    forFile: { ...file },
    agreed: { ...agreed },
    agreedOnceWritten: { ...agreed },
    conflict: false,
  };
  for (const field of Object.keys(NO_LABEL) as Field[]) {
    const [inFile, inDatabase, before, nothing] = [file, saved, agreed, NO_LABEL].map((label) =>
      canonicalJson(label[field]),
    );
    const take = (from: Label, ...targets: Partial<Label>[]): void =>
      targets.forEach((target) => Object.assign(target, { [field]: from[field] }));
    if (inFile === inDatabase) take(file, result.agreed, result.agreedOnceWritten);
    else if (inFile === before || inFile === nothing)
      take(saved, result.forFile, result.agreedOnceWritten);
    else if (inDatabase === before || inDatabase === nothing) {
      take(file, result.change, result.agreed, result.agreedOnceWritten);
    } else result.conflict = true;
  }
  return result;
}
