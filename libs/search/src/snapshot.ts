import { transaction, type Connection } from '#database';

/** Runs queries that see one moment, cannot write, and are planned for a person who is waiting. */
export function inSnapshot<T>(db: Connection, work: () => Promise<T>): Promise<T> {
  return transaction(db, async () => {
    await db.query(`
      SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
      SET LOCAL jit = off; SET LOCAL work_mem = '64MB'; SET LOCAL random_page_cost = 1.5;
      SET LOCAL statement_timeout = '60s';
      -- Pages of rows in no stated order must follow one another.
      SET LOCAL synchronize_seqscans = off; SET LOCAL max_parallel_workers_per_gather = 0`);
    return work();
  });
}
