import type { Connection } from '#base/database';
import type { InferTask, LearnTask } from '#language/plan';
import { partition, type Cut, type Partition } from '#solvers/sampler';
import { scratchTable } from '#store/incremental';
import { copyNumbers } from '../copy-numbers.js';
import { numberVariables, numberWeights, readWeightValues, withRoles } from '../read-graph.js';
import { listWeightTables } from '../weight-tables.js';
import type { WeightSource } from '../weights.js';
import { readOutline } from './read-outline.js';
import { createShardTable, shardTable } from './shard-tables.js';
import { TableStore } from './table-store.js';

/** The whole graph's weights, by position. */
export interface AllWeights {
  readonly initial: Float64Array;
  readonly fixed: Uint8Array;
}

export const readAllWeights = (db: Connection, task: string): Promise<AllWeights> =>
  new TableStore(db, task).get('weights');

/**
 * Numbers the whole graph's weights, stores them and their values for the shards to read, and
 * returns their count. `among` is as in `GraphOptions`.
 */
export async function listAllWeights(
  db: Connection,
  { name, model }: LearnTask | InferTask,
  source: WeightSource,
  among?: string,
): Promise<number> {
  const tables = await listWeightTables(db, model, among);
  const { table, rows: count } = await numberWeights(db, model, tables, among);
  await createShardTable(db, name, 'weights', `AS TABLE ${table}`);
  const weights = { initial: new Float64Array(count), fixed: new Uint8Array(count) };
  let position = 0;
  await readWeightValues(db, table, source, (value, fixed) => {
    weights.initial[position] = value;
    weights.fixed[position++] = +fixed;
  });
  await new TableStore(db, name).put('weights', weights);
  return count;
}

function* placeRows({ owner, colour }: Partition): Generator<number[]> {
  for (let v = 0; v < owner.length; v++) yield [v, owner[v], colour[v]];
}

/** Numbers the variables, and gives each its shard. */
export async function cutGraph(
  db: Connection,
  task: LearnTask | InferTask,
  shards: number,
  among?: string,
): Promise<Cut & { variables: number }> {
  // Only a free variable, one that is sampled, makes its neighbours depend on each other.
  const evidenceIsFree = task.kind === 'learn' || task.settings.sampleEvidence;
  const { table: numbered, rows: variables } = await scratchTable(
    db,
    'variables',
    `SELECT position, relation, dd_id, label, categories, domain,
            role = 'query' OR role = 'evidence' AND ${evidenceIsFree} AS free
     FROM ${withRoles((await numberVariables(db, task.model, among)).table)} AS v`,
  );
  const parts = await partition(await readOutline(db, task.model, numbered, variables), shards);
  await copyNumbers(db, 'dd_places', 'position int, owner int, colour int', placeRows(parts));
  const placed = `AS SELECT * FROM ${numbered} JOIN dd_places USING (position)`;
  await createShardTable(db, task.name, 'variables', placed);
  await db.query(`CREATE INDEX ON ${shardTable(task.name, 'variables')} (owner)`);
  return { ...parts.cut, variables };
}
