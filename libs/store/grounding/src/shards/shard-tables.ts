// The tables in which a sharded task keeps its state between jobs. They are UNLOGGED, for speed:
// after a crash of the server they are empty, and the task starts again.
import { select, type Connection } from '#base/database';
import { quoteText } from '#base/sql';
import { workTable } from '#store/incremental';

const PARTS = ['plan', 'steps', 'values', 'variables', 'weights', 'touched'] as const;
type Part = (typeof PARTS)[number];

export const shardTable = (task: string, part: Part): string => workTable(task, `shard_${part}`);

/** `definition` is a column list in parentheses, or `AS …`. */
export async function createShardTable(
  db: Connection,
  task: string,
  part: Part,
  definition: string,
): Promise<string> {
  const table = shardTable(task, part);
  // `tidyState` drops the work tables whose comment is not a task's name. So with this comment, the
  // next successful run clears what a cancelled one left.
  await db.query(`
    CREATE UNLOGGED TABLE ${table} ${definition};
    COMMENT ON TABLE ${table} IS ${quoteText(`the shards of ${task}`)};
    ${definition.startsWith('AS') ? `ANALYZE ${table}` : ''}`);
  return table;
}

export async function dropShardTables(db: Connection, task: string): Promise<void> {
  await db.query(`DROP TABLE IF EXISTS ${PARTS.map((part) => shardTable(task, part)).join(', ')}`);
}

/** Starts afresh, with no plan, no step taken and no value stored. */
export async function resetShardTables(db: Connection, task: string): Promise<void> {
  await dropShardTables(db, task);
  await createShardTable(db, task, 'plan', '(plan json)');
  await createShardTable(db, task, 'steps', '(round int, shard int, PRIMARY KEY (round, shard))');
  const columns = '(name text, chunk int, bytes bytea, PRIMARY KEY (name, chunk))';
  const values = await createShardTable(db, task, 'values', columns);
  await db.query(`ALTER TABLE ${values} ALTER bytes SET STORAGE EXTERNAL`);
}

export async function readShardPlan<Plan>(db: Connection, task: string): Promise<Plan | undefined> {
  const table = shardTable(task, 'plan');
  const found = await select(db, 'SELECT WHERE to_regclass($1) IS NOT NULL', [table]);
  return found.length > 0
    ? (await select<{ plan: Plan }>(db, `TABLE ${table}`))[0]?.plan
    : undefined;
}

export async function writeShardPlan(db: Connection, task: string, plan: object): Promise<void> {
  await db.query(`DELETE FROM ${shardTable(task, 'plan')}`);
  await db.query(`INSERT INTO ${shardTable(task, 'plan')} VALUES ($1)`, [plan]);
}

/**
 * Marks a step as taken, in the transaction that takes it. Returns false if it was taken already.
 * If another transaction is taking it, this waits to see whether that one commits.
 */
export async function claimStep(
  db: Connection,
  task: string,
  round: number,
  shard: number,
): Promise<boolean> {
  const claim = `INSERT INTO ${shardTable(task, 'steps')} VALUES ($1, $2) ON CONFLICT DO NOTHING`;
  return (await db.query(claim, [round, shard])).rowCount === 1;
}

/** The shards that have taken their step of a round. */
export async function stepsTaken(db: Connection, task: string, round: number): Promise<number[]> {
  const query = `SELECT shard FROM ${shardTable(task, 'steps')} WHERE round = $1`;
  return (await select<{ shard: number }>(db, query, [round])).map(({ shard }) => shard);
}
