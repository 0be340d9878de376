import { transaction, type Connection } from '#database';

/** What is looked up again and again is in memory. */
export const PAGE_COST = 1.1;

/** Runs queries that see one moment, cannot write, and are planned for a person who is waiting. */
export function inSnapshot<T>(db: Connection, work: () => Promise<T>): Promise<T> {
  return transaction(db, async () => {
    await db.query(`
      SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
      SET LOCAL jit = off; SET LOCAL work_mem = '64MB'; SET LOCAL statement_timeout = '60s';
      SET LOCAL random_page_cost = ${PAGE_COST}`);
    return work();
  });
}
