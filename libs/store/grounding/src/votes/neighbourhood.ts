import type { Connection } from '#base/database';
import { hasTies, type Model } from '#language/plan';
import { scratchTable } from '#store/incremental';
import { listTies } from '../touched-components.js';

const STEPS = 2;
const MOST_ADDED_PER_STEP = 100_000;

/**
 * Makes a temporary table of the ids that `seeds` give, each of which is SQL, and of the variables
 * that are tied to them in a few steps. Whole components might not fit in memory, and what lies
 * further off moves a probability little.
 */
export async function listNeighbourhood(
  db: Connection,
  model: Model,
  seeds: readonly string[],
): Promise<string> {
  const query = `SELECT DISTINCT id FROM (${seeds.join(' UNION ALL ')}) AS seeds (id)`;
  const { table } = await scratchTable(db, 'near', query);
  for (let step = 0; hasTies(model) && step < STEPS; step++) {
    await db.query(`
      INSERT INTO ${table}
      SELECT unnest(tied) FROM ${table} JOIN ${await listTies(db, model)} USING (id) EXCEPT TABLE ${table}
      ORDER BY 1 LIMIT ${MOST_ADDED_PER_STEP}`);
  }
  return table;
}
