import { transaction, type Connection } from '#base/database';

/**
 * Runs `work` in a read-only snapshot transaction, with settings and a timeout that suit
 * interactive queries.
 */
export function inSnapshot<T>(db: Connection, work: () => Promise<T>): Promise<T> {
  return transaction(db, async () => {
    await db.query(`
      SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
      SET LOCAL jit = off; SET LOCAL work_mem = '64MB'; SET LOCAL statement_timeout = '60s'`);
    return work();
  });
}
