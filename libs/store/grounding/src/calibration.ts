import { select, tableColumns, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { inferenceTable } from '#language/ddlog';
import { calibrationTable, HOLDOUT_TABLE, PLOTS_TASK } from '#language/plan';
import { createWorkTable, replaceRows, workTable } from '#store/incremental';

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

export interface Plot {
  readonly relation: string;
  readonly png: Buffer;
}

/** Publishes `R_calibration`: R's predictions, and the held-out labels, by tenth of probability. */
export async function countCalibration(
  db: Connection,
  relation: string,
): Promise<{ all: number; heldOutTrue: number; heldOutFalse: number }[]> {
  const name = calibrationTable(relation);
  await replaceRows(db, { name, columns: COLUMNS }, PLOTS_TASK, (table) =>
    db.query(`
      WITH prediction AS NOT MATERIALIZED (
        SELECT least(floor(expectation * ${BUCKETS})::int, ${BUCKETS - 1}) AS tenth, dd_id, dd_label
        FROM ${quoteName(inferenceTable(relation))}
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

/** Workers share no disk with the user, so plots reach the app's folder through the database. */
export async function storePlots(db: Connection, plots: readonly Plot[]): Promise<void> {
  await createWorkTable(db, PLOTS_TASK, 'plots', '(relation text, png bytea)');
  for (const { relation, png } of plots) {
    await db.query(`INSERT INTO ${workTable(PLOTS_TASK, 'plots')} VALUES ($1, $2)`, [
      relation,
      png,
    ]);
  }
}

export async function readPlots(db: Connection): Promise<Plot[]> {
  const table = workTable(PLOTS_TASK, 'plots');
  return (await tableColumns(db, table)) ? select<Plot>(db, `TABLE ${table}`) : [];
}
