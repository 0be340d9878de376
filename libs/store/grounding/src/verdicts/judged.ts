import { tableColumns, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { inferenceTable } from '#language/ddlog';
import { INFER_TASK, type Model } from '#language/plan';
import { createWorkTable, workTable } from '#store/incremental';
import { SHIFTS_TABLE } from '../votes/shifts.js';
import { factOf } from './list-verdicts.js';

/**
 * A row for each state of each variable on which the last inference let a verdict stand: `dd_id`,
 * `fact` (its values as a JSON array), `verdict` (null for a category that was not judged itself),
 * and the probabilities `model` and `unseen`, which `modelProbabilities` describes.
 */
export const JUDGED_TABLE = workTable(INFER_TASK, 'judged');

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

/** SQL for the ids of the variables whose verdicts are not those that the last inference saw. */
export async function rejudged(db: Connection, verdicts: string | undefined): Promise<string[]> {
  const earlier = (await tableColumns(db, JUDGED_TABLE)) && JUDGED_TABLE;
  const rows = [earlier, verdicts].flatMap((table) =>
    table ? `SELECT dd_id, fact, verdict FROM ${table}` : [],
  );
  if (rows.length === 0) return [];
  return [
    `SELECT dd_id FROM (${rows.join(' UNION ALL ')}) AS either
     GROUP BY dd_id, fact, verdict HAVING count(*) = 1`,
  ];
}

/**
 * Keeps what the model says of the judged variables in `dd_marginals`, before verdicts replace it.
 * `variables` is the table of their positions. If only some were inferred, `among` has their ids.
 */
export async function keepModelProbabilities(
  db: Connection,
  { relations }: Model,
  verdicts: string | undefined,
  variables: string,
  among?: string,
): Promise<void> {
  const exists = await tableColumns(db, JUDGED_TABLE);
  if (exists)
    await db.query(`DELETE FROM ${JUDGED_TABLE} ${among ? `WHERE dd_id IN (TABLE ${among})` : ''}`);
  if (!verdicts) return;
  if (!exists) {
    const columns = '(dd_id bigint, fact text, verdict boolean, model float8, unseen float8)';
    await createWorkTable(db, INFER_TASK, 'judged', columns);
  }
  const shifts = (await tableColumns(db, SHIFTS_TABLE))
    ? SHIFTS_TABLE
    : '(SELECT 0::bigint AS dd_id, 0 AS dd_value, 0::float8 AS shift WHERE false)';
  const booleans = relations.filter(({ categories }) => categories.length === 0);
  // A shift is added to a log-probability, so it multiplies the probability. The results are then
  // scaled to sum to 1 again; a Boolean has no row for false, which is not shifted. PostgreSQL
  // refuses a product that underflows, hence the bounds.
  await db.query(
    `INSERT INTO ${JUDGED_TABLE}
     SELECT dd_id, fact, verdict, expectation,
            CASE WHEN shift IS NULL THEN expectation
                 WHEN relation = ANY($1) THEN shifted / (shifted + (1 - expectation))
                 ELSE shifted / sum(shifted) OVER (PARTITION BY dd_id) END
     FROM ${verdicts} AS judged
     JOIN (SELECT position, dd_id FROM ${variables}) AS numbered USING (dd_id)
     JOIN dd_marginals USING (position, dd_value)
     LEFT JOIN ${shifts} AS shifts USING (dd_id, dd_value),
     LATERAL (SELECT greatest(expectation, 1e-100) * exp(greatest(-100, least(100, coalesce(shift, 0))))) AS s (shifted)`,
    [booleans.map(({ name }) => name)],
  );
}
