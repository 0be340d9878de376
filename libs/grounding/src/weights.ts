import { copyOut, type Connection } from '#database';
import { splitRows } from '#formats';
import { createWorkTable, replaceRows, scanDigest, tableStatus, workTable } from '#incremental';
import { LEARN_TASK, REUSED_WEIGHTS_TABLE, WEIGHTS_TABLE, type Model } from '#plan';
import { quoteText } from '#sql';
import { copyNumbers } from './copy-numbers.js';
import { weightsTable } from './ground-factors.js';
import type { GroundedGraph } from './read-graph.js';

/** Learned weights by `rule` and `parameters`, which outlast the ids of one grounding. */
const LEARNED = workTable(LEARN_TASK, 'values');

/** As DeepDive words it: `rule--first-second`. */
const DESCRIPTION = `rule || '-' || array_to_string('{""}' || parameters, '-')`;

const PUBLISHED = {
  name: WEIGHTS_TABLE,
  columns: [
    { name: 'wid', type: 'bigint' },
    { name: 'isfixed', type: 'boolean' },
    { name: 'initvalue', type: 'double precision' },
    { name: 'description', type: 'text' },
    { name: 'weight', type: 'double precision' },
  ],
};

/** SQL for every weight of the graph: wid, rule, parameters, and its value if it is fixed. */
function graphWeights(model: Model, { firstWeights }: GroundedGraph): string {
  const selects = model.rules.map(
    ({ task, rule: { name, weight } }, index) => `
      SELECT ${firstWeights[index]} + weight, ${quoteText(name)}, parameters,
             ${weight.kind === 'fixed' ? weight.value : 'NULL'}::float8
      FROM ${weightsTable(task)}`,
  );
  const none = `SELECT 0, '', '{}'::text[] COLLATE "C", 0::float8 WHERE false`;
  return `(${[none, ...selects].join(' UNION ALL ')}) AS graph (wid, rule, parameters, fixed)`;
}

/** Stores learned weights for inference, and publishes them. Returns their digest. */
export async function writeWeights(
  db: Connection,
  model: Model,
  grounded: GroundedGraph,
  weights: Float64Array,
): Promise<string> {
  await copyNumbers(db, 'dd_learned', 'wid int, weight float8', weights.entries());
  const joined = `${graphWeights(model, grounded)} JOIN dd_learned USING (wid)`;
  await createWorkTable(
    db,
    LEARN_TASK,
    'values',
    `AS SELECT rule, parameters, weight FROM ${joined} WHERE fixed IS NULL`,
  );
  await replaceRows(db, PUBLISHED, LEARN_TASK, (table) =>
    db.query(`
      INSERT INTO ${table}
      SELECT wid, fixed IS NOT NULL, coalesce(fixed, 0),
             ${DESCRIPTION}, weight
      FROM ${joined}
      ORDER BY abs(weight) DESC, wid`),
  );
  return scanDigest(db, LEARNED);
}

async function fillWeights(
  db: Connection,
  grounded: GroundedGraph,
  from: string,
): Promise<Float64Array> {
  const weights = new Float64Array(grounded.firstWeights.at(-1)!);
  const query = `SELECT wid, coalesce(fixed, weight, 0) FROM ${from}`;
  for await (const rows of splitRows(copyOut(db, query))) {
    for (const [id, weight] of rows) weights[Number(id)] = Number(weight);
  }
  return weights;
}

/** The stored value of each of the graph's weights. One that was never learned is 0. */
export function readWeights(
  db: Connection,
  model: Model,
  grounded: GroundedGraph,
): Promise<Float64Array> {
  const all = graphWeights(model, grounded);
  return fillWeights(db, grounded, `${all} LEFT JOIN ${LEARNED} USING (rule, parameters)`);
}

/** The same from kept weights, if the user has chosen some to reuse. */
export async function readReusedWeights(
  db: Connection,
  model: Model,
  grounded: GroundedGraph,
): Promise<Float64Array | undefined> {
  if (!(await tableStatus(db, REUSED_WEIGHTS_TABLE))) return undefined;
  const all = graphWeights(model, grounded);
  return fillWeights(
    db,
    grounded,
    `${all} LEFT JOIN ${REUSED_WEIGHTS_TABLE} ON description = ${DESCRIPTION}`,
  );
}
