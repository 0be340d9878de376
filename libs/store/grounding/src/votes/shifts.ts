// Under `@votes`, the weights are fitted to people's labels, and so flatter the labelled facts. A
// label's shift undoes that: added to the fact's log-probability, it gives what a model says that
// was fitted without the label. Shifts belong to the weights, and are kept and reused with them.
import { columnDefinitions, tableColumns, type Connection } from '#base/database';
import { LEARN_TASK } from '#language/plan';
import { createWorkTable, workTable } from '#store/incremental';

export const SHIFT_COLUMNS = [
  { name: 'dd_id', type: 'bigint' },
  { name: 'dd_value', type: 'int' },
  { name: 'shift', type: 'double precision' },
];

/** The shifts of the weights in use. It may not exist. */
export const SHIFTS_TABLE = workTable(LEARN_TASK, 'shifts');

/** The shifts of the kept weights that the next run will use. */
export const KEPT_SHIFTS_TABLE = workTable(LEARN_TASK, 'kept_shifts');

/** A Boolean has one, for true, with the `dd_value` 0. */
export interface Shift {
  readonly dd_id: string;
  readonly dd_value: number;
  readonly shift: number;
}

export async function writeShifts(db: Connection, shifts: readonly Shift[]): Promise<void> {
  await db.query(`DROP TABLE IF EXISTS ${SHIFTS_TABLE}`);
  if (shifts.length === 0) return;
  await createWorkTable(db, LEARN_TASK, 'shifts', `(${columnDefinitions(SHIFT_COLUMNS)})`);
  await db.query(
    `INSERT INTO ${SHIFTS_TABLE} SELECT * FROM json_populate_recordset(NULL::${SHIFTS_TABLE}, $1)`,
    [JSON.stringify(shifts)],
  );
}

/** Makes `KEPT_SHIFTS_TABLE` anew, with no rows. */
export async function clearKeptShifts(db: Connection): Promise<void> {
  await createWorkTable(db, LEARN_TASK, 'kept_shifts', `(${columnDefinitions(SHIFT_COLUMNS)})`);
}

export async function reuseShifts(db: Connection): Promise<void> {
  await writeShifts(db, []);
  if (await tableColumns(db, KEPT_SHIFTS_TABLE))
    await createWorkTable(db, LEARN_TASK, 'shifts', `AS TABLE ${KEPT_SHIFTS_TABLE}`);
}
