/** A relation's or a column's name as the database has it. PostgreSQL folds only ASCII letters. */
export function foldName(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/**
 * The table that head atoms of inference rules range over: one row per variable, or per variable
 * and category, with the declared columns, `dd_id`, `dd_value`, `dd_label` and `dd_truthiness`.
 */
export function groundedTable(relation: string): string {
  return `dd_variables_with_id_${relation}`;
}

/** One row for each variable: its keys and `dd_id`. Apps' own SQL reads it, so it has DeepDive's name. */
export function variablesTable(relation: string): string {
  return `dd_variables_${relation}`;
}

/** The marginals: the declared columns, `dd_id`, `dd_label`, `dd_truthiness` and `expectation`. */
export function inferenceTable(relation: string): string {
  return `${relation}_inference`;
}

/** The names, with `_2`, `_3`, … added to those that came before. */
export function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const counts = new Map<string, number>();
  return names.map((name) => {
    let count = (counts.get(name) ?? 0) + 1;
    while (count > 1 && taken.has(`${name}_${count}`)) count++;
    counts.set(name, count);
    return count === 1 ? name : `${name}_${count}`;
  });
}
