import type { Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { variablesTable } from '#language/ddlog';
import { HOLDOUT_TABLE, LEARN_TASK, type LearnTask, type VariableRelation } from '#language/plan';
import type { VotedFact } from '#solvers/votes';
import { analyze, createWorkTable, workTable } from '#store/incremental';
import { isCategorical } from '../ground-variables.js';
import { truthinessOf } from '../read-graph.js';
import { readVotedFacts } from './voted-facts.js';

/** Under `@votes`, the soft labels that the sampler trains on: `dd_id`, and `shares` by state. */
export const SOFT_LABELS_TABLE = workTable(LEARN_TASK, 'soft_labels');

/** Gives a variable's soft label, or undefined if it should not be trained on. */
export type Labeller = (fact: VotedFact) => readonly number[] | undefined;

/**
 * Fills `SOFT_LABELS_TABLE`. A variable that is held out gets no soft label from its votes, and
 * neither does one to which a rule gives a label, or a truthiness under `--noise_aware`.
 */
export async function writeSoftLabels(
  db: Connection,
  { model, settings }: LearnTask,
  labellers: ReadonlyMap<VariableRelation, Labeller>,
): Promise<void> {
  await createWorkTable(db, LEARN_TASK, 'soft_labels', '(dd_id bigint, shares float8[])');
  for (const relation of settings.noiseAware ? model.relations.filter(isCategorical) : [])
    await db.query(`INSERT INTO ${SOFT_LABELS_TABLE} ${truthinessOf(relation, 'true')}`);
  for (const [relation, label] of labellers) {
    const unlabelled = `
      SELECT dd_id FROM ${quoteName(variablesTable(relation.name))} WHERE dd__label IS NULL
      EXCEPT SELECT variable_id FROM ${HOLDOUT_TABLE} EXCEPT SELECT dd_id FROM ${SOFT_LABELS_TABLE}`;
    for await (const facts of readVotedFacts(db, model, relation, unlabelled)) {
      const rows = facts.map((fact) => ({ id: fact.id, shares: label(fact) }));
      await db.query(
        `INSERT INTO ${SOFT_LABELS_TABLE}
         SELECT * FROM json_to_recordset($1) AS given (id bigint, shares float8[])`,
        [JSON.stringify(rows.filter(({ shares }) => shares))],
      );
    }
  }
  await analyze(db, SOFT_LABELS_TABLE, { roughly: true });
}
