import { select, type Connection } from '#base/database';
import { quoteName } from '#base/sql';
import { variablesTable } from '#language/ddlog';
import type { Model, VariableRelation } from '#language/plan';
import { scratchTable } from '#store/incremental';
import { readVotedFacts, votesOn, type IdentifiedFact } from './voted-facts.js';

/** About how many variables the label model is fitted to, so that its memory is bounded. */
const SAMPLE_SIZE = 20_000;
/**
 * A rare voter's variables are sampled more densely, to have enough of them. Where there are very
 * many voters they share a second `SAMPLE_SIZE`, down to the least.
 */
const [LEAST_PER_VOTER, ENOUGH_PER_VOTER] = [10, 200];

export interface VoteSample {
  /** A temporary table with the `dd_id` of each. */
  readonly table: string;
  readonly facts: readonly (IdentifiedFact & { readonly count: number })[];
}

/**
 * All of a small relation's variables, or a sample of a large one's. A hash of its id decides for
 * each, so a change to some rows leaves the rest of the sample much as it was.
 */
export async function sampleVotedFacts(
  db: Connection,
  model: Model,
  relation: VariableRelation,
  seed: number,
): Promise<VoteSample> {
  const [variables, votes] = [quoteName(variablesTable(relation.name)), votesOn(model, relation)];
  const { table } = await scratchTable(
    db,
    'sample',
    // Each variable has the `usual` chance, or more if it has a vote of a `rare` voter.
    `WITH usual AS (SELECT ${SAMPLE_SIZE}::float8 / greatest(count(*), 1) AS chance FROM ${variables}),
     voters AS (SELECT origin, rule, count(*) AS votes FROM (${votes}) AS votes GROUP BY origin, rule),
     rare AS (
       SELECT origin, rule, greatest(${LEAST_PER_VOTER}, least(${ENOUGH_PER_VOTER}, ${SAMPLE_SIZE} / count(*) OVER ()))::float8 / votes AS chance
       FROM voters),
     raised AS (
       SELECT dd_id, max(chance) AS chance FROM (${votes}) AS votes JOIN rare USING (origin, rule)
       WHERE chance > (TABLE usual) AND (TABLE usual) < 1 GROUP BY dd_id),
     chances AS (
       SELECT v.dd_id, least(1, coalesce(raised.chance, (TABLE usual))) AS chance
       FROM ${variables} AS v LEFT JOIN raised ON raised.dd_id = v.dd_id)
     SELECT dd_id, 1 / chance AS count FROM chances
     WHERE (hashint8extended(dd_id, ${seed}) & 2147483647) < chance * 2147483648`,
  );
  const counts = await select<{ count: number }>(db, `SELECT count FROM ${table} ORDER BY dd_id`);
  const facts: VoteSample['facts'][number][] = [];
  for await (const batch of readVotedFacts(db, model, relation, `TABLE ${table}`)) {
    for (const fact of batch) facts.push({ ...fact, count: counts[facts.length].count });
  }
  return { table, facts };
}
