import { select, tableColumns, type Connection } from '#base/database';
import { PLOTS_TASK } from '#language/plan';
import { createWorkTable, workTable } from '#store/incremental';

// Workers share no disk with the user, so plots reach the app's folder through the database. Even a
// run with nothing to do reads them, so this is kept apart from `#review/evaluation`, which draws
// them and takes longer to load.

const PLOTS_TABLE = workTable(PLOTS_TASK, 'plots');

export interface Plot {
  readonly relation: string;
  readonly png: Buffer;
}

/** Replaces the stored plots, inside the caller's transaction. */
export async function storePlots(db: Connection, plots: readonly Plot[]): Promise<void> {
  await createWorkTable(db, PLOTS_TASK, 'plots', '(relation text, png bytea)');
  for (const { relation, png } of plots) {
    await db.query(`INSERT INTO ${PLOTS_TABLE} VALUES ($1, $2)`, [relation, png]);
  }
}

export async function readPlots(db: Connection): Promise<Plot[]> {
  return (await tableColumns(db, PLOTS_TABLE)) ? select<Plot>(db, `TABLE ${PLOTS_TABLE}`) : [];
}
