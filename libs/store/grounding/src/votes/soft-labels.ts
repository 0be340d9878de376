import type { Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { variablesTable } from '#language/ddlog';
import {
  HOLDOUT_TABLE,
  LEARN_TASK,
  type LearnTask,
  type Model,
  type VariableRelation,
} from '#language/plan';
import type { VotedFact } from '#solvers/votes';
import { analyze, createWorkTable, scratchTable, workTable } from '#store/incremental';
import { isCategorical } from '../ground-variables.js';
import { truthinessOf } from '../read-graph.js';
import { readVotedFacts, votesOn } from './voted-facts.js';

/** Under `@votes`, the soft labels that the sampler trains on: `dd_id`, and `shares` by state. */
export const SOFT_LABELS_TABLE = workTable(LEARN_TASK, 'soft_labels');

/** Gives each variable's soft label, or undefined if it should not be trained on. */
type Labeller = (facts: readonly VotedFact[]) => Promise<(readonly number[] | undefined)[]>;

/**
 * Adds a relation's soft labels from its votes. A variable that is held out gets none, and neither
 * does one to which a rule gives a label, or a truthiness under `--noise_aware`.
 *
 * Variables with the same categories and votes have the same soft label, and most share theirs with
 * many. So only one `example` of each such pattern is read. A sum of hashes stands for the votes.
 */
export async function addSoftLabels(
  db: Connection,
  model: Model,
  relation: VariableRelation,
  label: Labeller,
): Promise<void> {
  const hash = 'hashtextextended(rule, hashtextextended(origin || side, state))';
  const { table: unlabelled } = await scratchTable(
    db,
    'unlabelled',
    `SELECT v.dd_id, min(v.dd_id) OVER (PARTITION BY ${isCategorical(relation) ? 'v.dd__domain, ' : ''}voted.pattern) AS example
     FROM ${quoteName(variablesTable(relation.name))} AS v
     LEFT JOIN (SELECT dd_id, sum(${hash}) AS pattern FROM (${votesOn(model, relation)}) AS votes GROUP BY dd_id) AS voted
            ON voted.dd_id = v.dd_id
     WHERE v.dd__label IS NULL
       AND NOT EXISTS (SELECT FROM ${HOLDOUT_TABLE} WHERE variable_id = v.dd_id)
       AND NOT EXISTS (SELECT FROM ${SOFT_LABELS_TABLE} AS given WHERE given.dd_id = v.dd_id)`,
  );
  const { table: patterns } = await scratchTable(
    db,
    'patterns',
    `SELECT dd_id AS example, shares FROM ${SOFT_LABELS_TABLE} LIMIT 0`,
  );
  const examples = `SELECT dd_id FROM ${unlabelled} WHERE dd_id = example`;
  for await (const facts of readVotedFacts(db, model, relation, examples)) {
    const rows = (await label(facts)).map((shares, at) => ({ example: facts[at].id, shares }));
    await db.query(
      `INSERT INTO ${patterns} SELECT * FROM json_populate_recordset(NULL::${patterns}, $1)`,
      [JSON.stringify(rows.filter(({ shares }) => shares))],
    );
  }
  await analyze(db, patterns, { roughly: true });
  await db.query(
    `INSERT INTO ${SOFT_LABELS_TABLE} SELECT dd_id, shares FROM ${unlabelled} JOIN ${patterns} USING (example)`,
  );
  await analyze(db, SOFT_LABELS_TABLE, { roughly: true });
}

/** Makes `SOFT_LABELS_TABLE` anew, with only the truthiness that the app's rules give. */
export async function resetSoftLabels(
  db: Connection,
  { model, settings }: LearnTask,
): Promise<void> {
  await createWorkTable(db, LEARN_TASK, 'soft_labels', '(dd_id bigint, shares float8[])');
  for (const relation of settings.noiseAware ? model.relations.filter(isCategorical) : [])
    await db.query(`INSERT INTO ${SOFT_LABELS_TABLE} ${truthinessOf(relation, 'true')}`);
}
