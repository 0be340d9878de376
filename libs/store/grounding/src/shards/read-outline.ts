import { copyOut, select, type Connection } from '#base/database';
import { splitRows } from '#files/formats';
import type { Model } from '#language/plan';
import type { Outline } from '#solvers/sampler';
import { scratchTable } from '#store/incremental';
import { factorsTable, variableColumns } from '../ground-factors.js';

/** Ties are stored and read in blocks, each with the ties of this many variables. */
const BLOCK = 16_384;

/** By position, each variable's cost: its number of values, plus the times that factors name it. */
async function readCosts(
  db: Connection,
  { rules }: Model,
  variables: string,
  count: number,
): Promise<Float32Array> {
  const atoms = rules.flatMap(({ task, rule }) =>
    variableColumns(rule).map((head) => `SELECT ${head} FROM ${factorsTable(task)}`),
  );
  const query = `
    SELECT position, categories + coalesce(atoms, 0) FROM ${variables}
    LEFT JOIN (SELECT dd_id, count(*) AS atoms
               FROM (${['SELECT 0::bigint AS dd_id WHERE false', ...atoms].join(' UNION ALL ')}) AS atom
               GROUP BY dd_id) AS counted USING (dd_id)`;
  const cost = new Float32Array(count);
  for await (const rows of splitRows(copyOut(db, query))) {
    for (const [position, each] of rows) cost[Number(position)] = Number(each);
  }
  return cost;
}

/**
 * Makes a temporary table of the ties: the pairs of free variables that share a factor, each in
 * both directions. A row has a `block`, and its sorted `pairs` as bytes: two big-endian 32-bit
 * positions for each. The partitioner reads them several times, and bytes are quick to read.
 */
async function listTies(db: Connection, { rules }: Model, variables: string): Promise<string> {
  const pairs = rules.flatMap(({ task, rule }) =>
    variableColumns(rule).flatMap((a, at, heads) =>
      heads.slice(0, at).map(
        (b) => `
          SELECT a.position, b.position FROM ${factorsTable(task)}
          JOIN ${variables} AS a ON a.dd_id = ${a} JOIN ${variables} AS b ON b.dd_id = ${b}
          WHERE a.free AND b.free AND ${a} <> ${b}`,
      ),
    ),
  );
  const { table } = await scratchTable(
    db,
    'ties',
    `SELECT (pair >> 32) / ${BLOCK} AS block, string_agg(int8send(pair), '' ORDER BY pair) AS pairs
     FROM (${['SELECT 0, 0 WHERE false', ...pairs].join(' UNION ALL ')}) AS tie (a, b),
          LATERAL (VALUES ((a::bigint << 32) + b), ((b::bigint << 32) + a)) AS both_ways (pair)
     GROUP BY block`,
  );
  return table;
}

/**
 * Reads what the partitioner needs to know of a graph. `variables` is a table of `count` numbered
 * variables, with a column that says which are `free`.
 */
export async function readOutline(
  db: Connection,
  model: Model,
  variables: string,
  count: number,
): Promise<Outline> {
  const table = await listTies(db, model, variables);
  const blocks = await select<{ block: string }>(db, `SELECT block FROM ${table} ORDER BY block`);
  return {
    cost: await readCosts(db, model, variables, count),
    async *ties() {
      for (const { block } of blocks) {
        const query = `SELECT pairs FROM ${table} WHERE block = $1`;
        const [{ pairs }] = await select<{ pairs: Buffer }>(db, query, [block]);
        yield new Int32Array(new Uint8Array(pairs.swap32()).buffer);
      }
    },
  };
}
