import { copyOut, type Connection } from '#base/database';
import { splitRows } from '#files/formats';
import type { InferTask, LearnTask, Model } from '#language/plan';
import { GraphBuilder, NO_WEIGHT, type FactorFunctionId, type Shard } from '#solvers/sampler';
import { scratchTable } from '#store/incremental';
import { factorsTable, variableColumns } from '../ground-factors.js';
import { readFactors } from '../read-factors.js';
import { readVariables } from '../read-graph.js';
import { listWeightTables } from '../weight-tables.js';
import { readAllWeights, type AllWeights } from './cut-graph.js';
import { shardTable } from './shard-tables.js';

/**
 * Builds a graph with only the weights that its factors use. It is given their positions in the
 * whole graph, and adds each when it is first used.
 */
class ShardBuilder extends GraphBuilder {
  readonly weightIds: number[] = [];
  private readonly local: Int32Array;

  constructor(private readonly all: AllWeights) {
    super();
    this.local = new Int32Array(all.fixed.length).fill(NO_WEIGHT);
  }

  override addFactor(
    fn: FactorFunctionId,
    weight: number,
    featureValue: number,
    variables: ArrayLike<number>,
    equals: ArrayLike<number>,
  ): void {
    super.addFactor(fn, this.take(weight), featureValue, variables, equals);
  }

  override addTable(weights: ArrayLike<number>): number {
    return super.addTable(Array.from(weights, (w) => (w === NO_WEIGHT ? w : this.take(w))));
  }

  private take(weight: number): number {
    if (this.local[weight] === NO_WEIGHT) {
      this.local[weight] = this.addWeight(this.all.initial[weight], this.all.fixed[weight] === 1);
      this.weightIds.push(weight);
    }
    return this.local[weight];
  }
}

/**
 * Makes a temporary table that numbers a shard's variables: its own, and those of other shards that
 * share a factor with one of its free ones. `all` is the table of every variable and its shard.
 */
async function listMembers(
  db: Connection,
  { rules }: Model,
  all: string,
  index: number,
): Promise<{ table: string; rows: number }> {
  const met = rules.flatMap(({ task, rule }) =>
    variableColumns(rule).flatMap((head, _, heads) => {
      const others = heads.filter((other) => other !== head);
      if (others.length === 0) return [];
      return `SELECT unnest(ARRAY[${others.join(', ')}]) FROM ${factorsTable(task)}
              JOIN ${all} AS own ON own.dd_id = ${head} WHERE own.owner = ${index} AND own.free`;
    }),
  );
  const ids = await scratchTable(
    db,
    'met',
    ['SELECT 0::bigint WHERE false', ...met].join(' UNION ALL '),
  );
  return scratchTable(
    db,
    'members',
    `SELECT (row_number() OVER (ORDER BY position) - 1)::int AS position, position AS whole_position,
            relation, dd_id, label, categories, domain, owner, colour, owner = ${index} AND free AS brings_factors
     FROM (SELECT * FROM ${all} WHERE owner = ${index}
           UNION ALL
           SELECT * FROM ${all} WHERE owner <> ${index} AND dd_id IN (TABLE ${ids.table})) AS member`,
  );
}

/** Streams one shard of a graph that has been cut into the sampler's arrays, inside a transaction. */
export async function readShard(
  db: Connection,
  { name, model }: LearnTask | InferTask,
  index: number,
  softLabels?: string,
): Promise<Shard> {
  const members = await listMembers(db, model, shardTable(name, 'variables'), index);
  const variables = members.table;
  const [variableIds, owner, colour] = [0, 1, 2].map(() => new Int32Array(members.rows));
  const places = `SELECT position, whole_position, owner, colour FROM ${variables}`;
  for await (const rows of splitRows(copyOut(db, places))) {
    for (const row of rows) {
      const v = Number(row[0]);
      [variableIds[v], owner[v], colour[v]] = [Number(row[1]), Number(row[2]), Number(row[3])];
    }
  }
  const builder = new ShardBuilder(await readAllWeights(db, name));
  for (const [at, relation] of model.relations.entries()) {
    await readVariables(db, builder, variables, relation, at, softLabels);
  }
  const ids = await scratchTable(db, 'ids', `SELECT dd_id FROM ${variables}`);
  const tables = await listWeightTables(db, model, ids.table);
  await readFactors(db, builder, model, {
    variables,
    variableCount: members.rows,
    weights: shardTable(name, 'weights'),
    tables,
    wanted: (variable) => `${variable}.brings_factors`,
  });
  const weightIds = Int32Array.from(builder.weightIds);
  return { index, graph: builder.build(), variableIds, weightIds, owner, colour };
}
