import { NO_LABEL, type Label } from '../label.js';

type Field = keyof Label;

/** The order of tags and marks means nothing, and the database reorders an object's keys. */
const spell = (value: Label[Field]): string =>
  JSON.stringify(
    Array.isArray(value)
      ? value.map((each) => JSON.stringify(each, ['name', 'spans', 'role', 'words'])).sort()
      : value,
  );

export const isSameLabel = (a: Label, b: Label): boolean =>
  (Object.keys(NO_LABEL) as Field[]).every((field) => spell(a[field]) === spell(b[field]));

export interface Reconciled {
  /** The fields of the saved label that the file changes. */
  readonly change: Partial<Label>;
  /** What the file should hold, and what the two agree on until it does and once it does. */
  readonly forFile: Label;
  readonly agreed: Label;
  readonly agreedOnceWritten: Label;
  readonly conflict: boolean;
}

/**
 * Merges an item's tags in `tags.json` with its saved label, field by field. The side that has
 * changed since they last agreed wins. If both have, each keeps its own; and a file that has lost
 * something erases nothing.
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
      spell(label[field]),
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
