import { select, type Connection } from '#base/database';
import { groundedTable, variablesTable } from '#language/ddlog';
import type { InferTask, LearnTask } from '#language/plan';
import { MOST_SHARDS } from '#solvers/sampler';
import { countRows } from '#store/incremental';

/** The most variables' values and factors, together, in one shard. They take about 2 GB. */
const SHARD_SIZE = 20_000_000;

async function totalRows(
  db: Connection,
  tables: Parameters<typeof countRows>[1][],
): Promise<number> {
  let total = 0;
  for (const table of tables) total += await countRows(db, table);
  return total;
}

function countVariables(db: Connection, { model }: Pick<InferTask, 'model'>): Promise<number> {
  return totalRows(
    db,
    model.relations.map(({ name }) => variablesTable(name)),
  );
}

/**
 * How many shards to use: the setting, or else enough for the graph's size. The number of workers
 * plays no part, so that a run gives the same result on any fleet.
 */
export async function countShards(db: Connection, task: LearnTask | InferTask): Promise<number> {
  return task.settings.shards || shardsNeeded(db, task);
}

/** How many shards the graph needs for each to fit in memory. */
export async function shardsNeeded(
  db: Connection,
  { model }: Pick<InferTask, 'model'>,
): Promise<number> {
  const tables = [
    ...model.relations.map(({ name }) => groundedTable(name)),
    ...model.rules.map(({ task }) => ({ outputOf: task })),
  ];
  const size = await totalRows(db, tables);
  return Math.min(MOST_SHARDS, Math.ceil(size / SHARD_SIZE) || 1);
}

/** Scales a number of shards down to the share of all variables that are in the table `ids`. */
export async function shareOfShards(
  db: Connection,
  task: Pick<InferTask, 'model'>,
  shards: number,
  ids: string,
): Promise<number> {
  const [{ count }] = await select<{ count: string }>(db, `SELECT count(*) FROM ${ids}`);
  return Math.ceil(shards * Math.min(1, Number(count) / ((await countVariables(db, task)) || 1)));
}
