import { select, transaction, type Connection } from '#base/database';
import { UserError } from '#base/diagnostics';
import { quoteName } from '#base/sql';
import { forgetDroppedTables } from './change-log.js';
import { WORK_SCHEMA } from './migrations/001-task-state.js';

/**
 * An app's tables and task records, as they were when it was started afresh. They are moved to a
 * schema of their own instead of being dropped, so that they can be restored.
 */
export interface Aside {
  readonly id: number;
  readonly made: Date;
  readonly schema: string;
  /** Its relations. Our own `dd_` tables are not listed. */
  readonly tables: readonly string[];
}

const schemaOf = (id: number): string => `dd_aside_${id}`;

export async function listAsides(db: Connection): Promise<Aside[]> {
  return select<Aside>(
    db,
    `SELECT id, made, 'dd_aside_' || id AS schema,
            ARRAY(SELECT relname::text FROM dd_state.tables JOIN pg_class ON oid = tables.id
                  WHERE relnamespace = to_regnamespace('dd_aside_' || asides.id)
                    AND NOT private AND relname NOT LIKE 'dd\\_%' ORDER BY 1) AS tables
     FROM dd_state.asides ORDER BY id`,
  );
}

/**
 * Moves the tables that we created into a new aside, and returns its id, unless there are none. The
 * work schema, with the UDF caches, is renamed to be the aside's schema, and an empty one takes its
 * place. The task records and pins are saved as JSON. Either way, every task is stale afterwards.
 */
async function moveAside(db: Connection): Promise<number | undefined> {
  const tables = await select<{ name: string }>(
    db,
    'SELECT id::text AS name FROM dd_state.tables WHERE pg_table_is_visible(id)',
  );
  let id: number | undefined;
  if (tables.length > 0) {
    [{ id }] = await select<{ id: number }>(
      db,
      `INSERT INTO dd_state.asides (tasks, pins)
       SELECT (SELECT coalesce(jsonb_agg(tasks), '[]') FROM dd_state.tasks),
              (SELECT coalesce(jsonb_agg(pins), '[]') FROM dd_state.pins)
       RETURNING id`,
    );
    await db.query(`ALTER SCHEMA dd_work RENAME TO ${schemaOf(id)}; ${WORK_SCHEMA}`);
    for (const { name } of tables) await db.query(`ALTER TABLE ${name} SET SCHEMA ${schemaOf(id)}`);
  }
  await db.query(
    'DELETE FROM dd_state.tasks; DELETE FROM dd_state.pins; UPDATE dd_work.memories SET code = NULL',
  );
  return id;
}

/** Starts the app afresh. The tables that we created move to a schema of their own, if any exist. */
export async function setAside(db: Connection): Promise<Aside | undefined> {
  const id = await transaction(db, () => moveAside(db));
  return (await listAsides(db)).find((aside) => aside.id === id);
}

async function findAside(db: Connection, id?: number): Promise<Aside> {
  const aside = (await listAsides(db)).findLast((aside) => id === undefined || aside.id === id);
  if (aside) return aside;
  throw new UserError(`nothing was set aside${id === undefined ? '' : ` as number ${id}`}`, {
    hint: '`deepdive db restore --list` shows what can be restored',
  });
}

/**
 * Brings back the latest aside, or the one given. The app's present contents are set aside first,
 * and `displaced` is the id of that new aside.
 */
export async function restoreAside(
  db: Connection,
  id?: number,
): Promise<{ restored: Aside; displaced?: number }> {
  return transaction(db, async () => {
    const restored = await findAside(db, id);
    const displaced = await moveAside(db);
    const tables = await select<{ name: string; home: string }>(
      db,
      `SELECT id::text AS name, current_schema() AS home
       FROM dd_state.tables JOIN pg_class ON oid = id
       WHERE relnamespace = $1::regnamespace AND NOT private`,
      [restored.schema],
    );
    for (const { name, home } of tables) {
      await db.query(`ALTER TABLE ${name} SET SCHEMA ${quoteName(home)}`);
    }
    await db.query(
      `DROP SCHEMA dd_work CASCADE; ALTER SCHEMA ${restored.schema} RENAME TO dd_work`,
    );
    await db.query(
      `WITH aside AS (DELETE FROM dd_state.asides WHERE id = $1 RETURNING *),
       pins AS (
         INSERT INTO dd_state.pins
         SELECT pin.* FROM aside, jsonb_populate_recordset(NULL::dd_state.pins, aside.pins) AS pin
       )
       INSERT INTO dd_state.tasks
       SELECT task.* FROM aside, jsonb_populate_recordset(NULL::dd_state.tasks, aside.tasks) AS task`,
      [restored.id],
    );
    return { restored, displaced };
  });
}

/** Deletes an aside for good. */
export async function dropAside(db: Connection, id: number): Promise<void> {
  await transaction(db, async () => {
    await db.query(`DROP SCHEMA ${(await findAside(db, id)).schema} CASCADE`);
    await db.query('DELETE FROM dd_state.asides WHERE id = $1', [id]);
    await forgetDroppedTables(db);
  });
}
