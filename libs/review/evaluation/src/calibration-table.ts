import { select, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { calibrationTable, HOLDOUT_TABLE, PLOTS_TASK, type VariableRelation } from '#language/plan';
import { modelProbabilities } from '#store/grounding';
import { replaceRows } from '#store/incremental';
import type { Bucket } from './calibration.js';

const BUCKETS = 10;

const COLUMNS = [
  { name: 'bucket', type: 'int' },
  { name: 'num_variables', type: 'int' },
  { name: 'num_correct', type: 'int' },
  { name: 'num_incorrect', type: 'int' },
  { name: 'probability_lo', type: 'double precision' },
  { name: 'probability_hi', type: 'double precision' },
  { name: 'probability', type: 'double precision' },
  { name: 'accuracy', type: 'double precision' },
  { name: 'num_predictions_test', type: 'int' },
  { name: 'num_predictions_whole', type: 'int' },
];

/**
 * Writes the table `R_calibration` for a variable relation R, and returns its counts. It has a row
 * for each tenth of probability: how many of R's predictions fall there, and how many of the
 * held-out ones among them are labelled true and false.
 */
export async function countCalibration(
  db: Connection,
  relation: VariableRelation,
): Promise<Bucket[]> {
  const name = calibrationTable(relation.name);
  // A verdict sets a fact's own probability to 0 or 1, which would make the model look perfect.
  const facts = await modelProbabilities(db, relation);
  await replaceRows(db, { name, columns: COLUMNS }, PLOTS_TASK, (table) =>
    db.query(`
      WITH prediction AS NOT MATERIALIZED (
        SELECT least(floor(dd_unseen * ${BUCKETS})::int, ${BUCKETS - 1}) AS tenth, dd_id, dd_label
        FROM (${facts}) AS facts
      ),
      whole AS (SELECT tenth, count(*) AS size FROM prediction GROUP BY tenth),
      held_out AS (
        -- Where one category is labelled true, the others are false.
        SELECT tenth, coalesce(dd_label, NOT nullif(bool_or(dd_label) OVER (PARTITION BY dd_id), false)) AS truth
        FROM prediction WHERE dd_id IN (SELECT variable_id FROM ${HOLDOUT_TABLE})
      )
      INSERT INTO ${table}
      SELECT tenth, coalesce(size, 0), count(*) FILTER (WHERE truth), count(*) FILTER (WHERE NOT truth),
             tenth / ${BUCKETS}.0, (tenth + 1) / ${BUCKETS}.0, (tenth + 0.5) / ${BUCKETS},
             avg(truth::int), count(truth), coalesce(size, 0)
      FROM generate_series(0, ${BUCKETS - 1}) AS tenth
      LEFT JOIN whole USING (tenth) LEFT JOIN held_out USING (tenth)
      GROUP BY tenth, size ORDER BY tenth`),
  );
  return select(
    db,
    `SELECT num_variables AS all, num_correct AS "heldOutTrue", num_incorrect AS "heldOutFalse"
     FROM ${quoteName(name)} ORDER BY bucket`,
  );
}
