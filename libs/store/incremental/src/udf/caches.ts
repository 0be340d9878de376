import { columnDefinitions, queryColumns, select, type Connection } from '#base/database';
import { digest, forCacheKey, type Fingerprint, type UdfTask } from '#language/plan';
import { dropTable } from '../owned-tables.js';

/** How many caches are kept besides the one in use, so that undoing an edit to a UDF costs no call. */
const EARLIER_VERSIONS = 2;

/**
 * The input rows and the results of one version of a UDF. In the stored schema, which must keep its
 * names, a cache is called a memory.
 */
export interface UdfCache {
  readonly id: number;
  readonly fingerprint: Fingerprint | null;
  readonly snapshot: string;
  readonly published: boolean;
}

/** Every input row that a cache has had: a `dd_row` number, then the UDF's arguments. */
export const inputTable = (cache: number): string => `dd_work.memory_${cache}_input`;

/** A `dd_batch`, the `dd_row` that gave the result if that is known, then the UDF's outputs. */
export const resultsTable = (cache: number): string => `dd_work.memory_${cache}_results`;

/** Rows that have left the input. One that comes back is no longer `gone`, and keeps its number. */
export const retiredTable = (cache: number): string => `dd_work.memory_${cache}_retired`;

export async function dropCaches(
  db: Connection,
  where: string,
  values: unknown[],
): Promise<number> {
  const dropped = await select<UdfCache>(
    db,
    `DELETE FROM dd_work.memories WHERE ${where} RETURNING id`,
    values,
  );
  for (const { id } of dropped)
    await db.query(`DROP TABLE ${inputTable(id)}, ${resultsTable(id)}, ${retiredTable(id)}`);
  return dropped.length;
}

export async function dropEarlierCaches(db: Connection, task: UdfTask): Promise<void> {
  await dropCaches(
    db,
    `task = $1 AND NOT published AND (code IS NULL OR id NOT IN (
       SELECT id FROM dd_work.memories WHERE task = $1 AND NOT published AND code IS NOT NULL
       ORDER BY used DESC LIMIT $2))`,
    [task.name, task.options.volatile ? 0 : EARLIER_VERSIONS],
  );
}

/**
 * A call's task is named after its rule if the function has several, so an edit may rename it.
 * A cache whose task is gone passes to the call with the same rule, if there is one, or else to any.
 */
async function inherit(db: Connection, task: UdfTask, code: string): Promise<UdfCache | undefined> {
  const [orphan] = await select<UdfCache & { task: string }>(
    db,
    `SELECT * FROM dd_work.memories
     WHERE code = $1 AND task <> ALL($2) AND (fingerprint->>'rule' = $3 OR fingerprint->>'rule' <> ALL($4))
     ORDER BY used DESC LIMIT 1 FOR UPDATE SKIP LOCKED`,
    [code, Object.keys(task.siblings), task.siblings[task.name], Object.values(task.siblings)],
  );
  if (!orphan) return undefined;
  if (orphan.published) {
    await dropTable(db, { outputOf: orphan.task });
    await db.query('DELETE FROM dd_state.tasks WHERE name = $1', [orphan.task]);
  }
  await db.query('UPDATE dd_work.memories SET task = $2, published = false WHERE id = $1', [
    orphan.id,
    task.name,
  ]);
  return { ...orphan, published: false };
}

/** The cache for a task's code as it is now, which is made if there is none. */
export async function openCache(
  db: Connection,
  task: UdfTask,
  fingerprint: Fingerprint,
): Promise<UdfCache> {
  const inputs = await queryColumns(db, task.input.sql);
  // Results that depend on more than their own row hold for one input only.
  const { allRows, volatile } = task.options;
  const code = digest([
    task.function,
    task.code,
    inputs,
    (allRows || volatile) && forCacheKey(fingerprint),
  ]);
  const [own] = await select<UdfCache>(
    db,
    'UPDATE dd_work.memories SET used = now() WHERE task = $1 AND code = $2 RETURNING *',
    [task.name, code],
  );
  const known = own ?? (await inherit(db, task, code));
  if (known) return known;
  const [cache] = await select<UdfCache>(
    db,
    'INSERT INTO dd_work.memories (task, code) VALUES ($1, $2) RETURNING *',
    [task.name, code],
  );
  const results = [
    { name: 'dd_batch', type: 'int' },
    { name: 'dd_row', type: 'bigint' },
    ...task.outputs,
  ];
  await db.query(`
    CREATE TABLE ${resultsTable(cache.id)} (${columnDefinitions(results)});
    CREATE TABLE ${retiredTable(cache.id)} (
      dd_row bigint PRIMARY KEY,
      hash bigint NOT NULL,
      gone boolean NOT NULL DEFAULT true,
      published_gone boolean NOT NULL DEFAULT false,
      used timestamptz NOT NULL DEFAULT now()
    )`);
  return cache;
}
