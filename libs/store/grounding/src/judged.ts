import { tableColumns, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { inferenceTable } from '#language/ddlog';
import { INFER_TASK } from '#language/plan';
import { workTable } from '#store/incremental';

/**
 * A row for each state of each variable on which the last inference let a verdict stand: `dd_id`,
 * `fact` (its values as a JSON array), `verdict` (null for a category that was not judged itself),
 * and the probabilities that `modelProbabilities` calls `dd_model` and `dd_unseen`.
 */
export const JUDGED_TABLE = workTable(INFER_TASK, 'judged');

/** SQL for the `fact` of a row with these columns, in the table aliased `alias`. */
export const factOf = (columns: readonly { readonly name: string }[], alias: string): string =>
  `json_build_array(${columns.map(({ name }) => `${alias}.${quoteName(name)}`).join(', ')})::text`;

/**
 * SQL for the rows of `R_inference`, where a verdict has replaced a judged fact's probability, with
 * two more columns:
 * - `dd_model`: the probability that the model gave, before any verdict replaced it.
 * - `dd_unseen`: the same from a model that was fitted without this fact's label. The two differ
 *   only under `@votes`. This knows nothing of labels that an app's own rules read with `@labels`.
 */
export async function modelProbabilities(
  db: Connection,
  { name, columns }: { name: string; columns: readonly { readonly name: string }[] },
): Promise<string> {
  const marginals = `${quoteName(inferenceTable(name))} AS r`;
  if (!(await tableColumns(db, JUDGED_TABLE)))
    return `SELECT r.*, r.expectation AS dd_model, r.expectation AS dd_unseen FROM ${marginals}`;
  return `
    SELECT r.*, coalesce(judged.model, r.expectation) AS dd_model,
           coalesce(judged.unseen, r.expectation) AS dd_unseen
    FROM ${marginals} LEFT JOIN ${JUDGED_TABLE} AS judged
      ON judged.dd_id = r.dd_id AND judged.fact = ${factOf(columns, 'r')}`;
}
