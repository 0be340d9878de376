import type { Connection } from '#base/database';
import { groundedTable, variablesTable } from '#language/ddlog';
import type { InferTask, LearnTask } from '#language/plan';
import { MOST_SHARDS } from '#solvers/sampler';
import { countRows } from '#store/incremental';

/** Variables' values and factors. One process handles so many in about 2 GB. */
const SHARD_SIZE = 20_000_000;

async function totalRows(
  db: Connection,
  tables: Parameters<typeof countRows>[1][],
): Promise<number> {
  let total = 0;
  for (const table of tables) total += await countRows(db, table);
  return total;
}

export function countVariables(db: Connection, { model }: LearnTask | InferTask): Promise<number> {
  return totalRows(
    db,
    model.relations.map(({ name }) => variablesTable(name)),
  );
}

/** The setting, or else a number that follows from the graph's size alone, so that a run repeats. */
export async function countShards(db: Connection, task: LearnTask | InferTask): Promise<number> {
  const { model, settings } = task;
  if (settings.shards) return settings.shards;
  const tables = [
    ...model.relations.map(({ name }) => groundedTable(name)),
    ...model.rules.map(({ task }) => ({ outputOf: task })),
  ];
  const size = await totalRows(db, tables);
  return Math.min(MOST_SHARDS, Math.ceil(size / SHARD_SIZE) || 1);
}
