import { select, type Connection } from '#base/database';
import type { Model } from '#language/plan';
import { scratchName, scratchTable, type Written } from '#store/incremental';
import { listWeightTables } from '../weight-tables.js';
import { publishWeights, usedWeights, valuedWeights } from '../weights.js';

/** What identifies a weight. */
export interface WeightName {
  readonly rule: string;
  readonly parameters: readonly (string | null)[];
}

/**
 * How to get a weight from the trained one. It is multiplied by its rule's `scale`, and then has
 * its `change` added. An entry with a scale has no parameters.
 */
export type Adjustment =
  { readonly rule: string; readonly scale: number } | (WeightName & { readonly change: number });

/** SQL for the rows of `weights`, as `usedWeights` gives them, each with its adjusted `weight`. */
async function adjusted(
  db: Connection,
  weights: string,
  adjustments: readonly Adjustment[],
): Promise<string> {
  const table = scratchName('adjustments');
  await db.query(
    `CREATE TEMP TABLE ${table} ON COMMIT DROP AS
     SELECT * FROM json_to_recordset($1) AS given (rule text, parameters text[] COLLATE "C", scale float8, change float8)`,
    [JSON.stringify(adjustments)],
  );
  await db.query(`ANALYZE ${table}`);
  return `
    SELECT rule, parameters, fixed, weight * coalesce(scale, 1) + coalesce(change, 0) AS weight
    FROM (${valuedWeights(weights, 'trained')}) AS trained
    LEFT JOIN (SELECT rule, scale FROM ${table} WHERE scale IS NOT NULL) AS scales USING (rule)
    LEFT JOIN (SELECT rule, parameters, change FROM ${table}) AS changes USING (rule, parameters)`;
}

/** The adjusted values of a graph's weights. `numbered` is the table of their positions. */
export async function readAdjustedWeights(
  db: Connection,
  numbered: string,
  adjustments: readonly Adjustment[],
): Promise<Float64Array> {
  const rows = await select<{ weight: number }>(
    db,
    `SELECT weight FROM (${await adjusted(db, numbered, adjustments)}) AS valued
     JOIN ${numbered} USING (rule, parameters) ORDER BY position`,
  );
  return Float64Array.from(rows, ({ weight }) => weight);
}

/** By position, the names of a graph's weights. */
export function readWeightNames(db: Connection, numbered: string): Promise<WeightName[]> {
  return select<WeightName>(db, `SELECT rule, parameters FROM ${numbered} ORDER BY position`);
}

/** Stores and publishes every weight of a model, adjusted. Confusions are left out if all are 0. */
export async function writeAdjustedWeights(
  db: Connection,
  model: Model,
  adjustments: readonly Adjustment[],
  { warm }: { warm: boolean },
): Promise<Written> {
  const adjustedRules = new Set(adjustments.map(({ rule }) => rule));
  const rules = model.rules.filter(
    ({ rule }) => rule.role !== 'confusion' || adjustedRules.has(rule.name),
  );
  const inUse = { ...model, rules };
  const weights = usedWeights(inUse, await listWeightTables(db, inUse));
  const valued = await scratchTable(db, 'adjusted', await adjusted(db, weights, adjustments));
  return publishWeights(db, `TABLE ${valued.table}`, warm);
}
