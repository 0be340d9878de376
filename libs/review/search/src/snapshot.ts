import { transaction, type Connection } from '#base/database';

/** Runs queries that see one moment, cannot write, and are planned for a person who is waiting. */
export function inSnapshot<T>(db: Connection, work: () => Promise<T>): Promise<T> {
  return transaction(db, async () => {
    await db.query(`
      SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
      SET LOCAL jit = off; SET LOCAL work_mem = '64MB'; SET LOCAL statement_timeout = '60s'`);
    return work();
  });
}
