import { select, type Connection } from '#base/database';
import { quoteName, quoteText } from '#base/sql';
import { groundedTable, variablesTable } from '#language/ddlog';
import { rulesOn, type Model, type VariableRelation } from '#language/plan';
import type { Vote, VotedFact } from '#solvers/votes';
import { scratchName, scratchTable } from '#store/incremental';
import { factorsTable } from '../ground-factors.js';
import { isCategorical } from '../ground-variables.js';

/** About the most variables to which the label model is fitted, so that its memory is bounded. */
const SAMPLE_SIZE = 20_000;
/** A voter is sampled more densely if it would otherwise have fewer variables than this. */
const LEAST_PER_VOTER = 200;
const BATCH = 5000;

const BOOLEAN_STATES = ['false', 'true'];

/**
 * A variable with its votes. A voter is named by a JSON array of its relation and its `rule`, and a
 * category by a JSON array of its values as text.
 */
export interface IdentifiedFact extends VotedFact {
  readonly id: string;
}

/** SQL for the votes on a relation: `dd_id`, `voter`, `state` and `side`. */
function votesOn(model: Model, relation: VariableRelation): string {
  return rulesOn(model, relation)
    .filter(({ rule }) => rule.role === 'votes')
    .map(
      ({ task, rule }) => `
        SELECT variable_0 AS dd_id, json_build_array(${quoteText(rule.votes!.relation)}::text, parameter_0)::text AS voter,
               ${isCategorical(relation) ? 'value_0::int' : '1'} AS state, parameter_1 AS side
        FROM ${factorsTable(task)}`,
    )
    .join(' UNION ALL ');
}

/** Reads the variables whose `dd_id`s the SQL `chosen` gives, in batches, in the order of their ids. */
export async function* readVotedFacts(
  db: Connection,
  model: Model,
  relation: VariableRelation,
  chosen: string,
): AsyncGenerator<IdentifiedFact[]> {
  const category = relation.categories.map((name) => `r.${quoteName(name)}::text`).join(', ');
  const states = isCategorical(relation)
    ? `json_agg(json_build_array(${category})::text ORDER BY dd_value)`
    : 'NULL::json';
  const wanted = `dd_id IN (SELECT dd_id FROM (${chosen}) AS chosen)`;
  const cursor = scratchName('voted');
  await db.query(`
    DECLARE ${cursor} NO SCROLL CURSOR FOR
    SELECT dd_id AS id, states, votes
    FROM (SELECT dd_id, ${states} AS states FROM ${quoteName(groundedTable(relation.name))} AS r
          WHERE ${wanted} GROUP BY dd_id) AS variables
    LEFT JOIN (SELECT dd_id, json_agg(json_build_object('voter', voter, 'state', state, 'side', side)
                                      ORDER BY voter COLLATE "C", state, side) AS votes
               FROM (${votesOn(model, relation)}) AS votes WHERE ${wanted} GROUP BY dd_id) AS votes USING (dd_id)
    ORDER BY dd_id`);
  type Row = { id: string; states: string[] | null; votes: Vote[] | null };
  for (let rows; (rows = await select<Row>(db, `FETCH ${BATCH} FROM ${cursor}`)).length > 0;) {
    yield rows.map(({ id, states, votes }) => ({
      id,
      states: states ?? BOOLEAN_STATES,
      votes: votes ?? [],
    }));
  }
  await db.query(`CLOSE ${cursor}`);
}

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
  const { table } = await scratchTable(
    db,
    'sample',
    `SELECT dd_id, 1 / chance AS count FROM (
       SELECT dd_id, least(1, greatest(${SAMPLE_SIZE}::float8 / count(*) OVER (), for_voters)) AS chance
       FROM (SELECT dd_id FROM ${quoteName(variablesTable(relation.name))}) AS variables
       LEFT JOIN (SELECT dd_id, max(chance) AS for_voters
                  FROM (SELECT dd_id, ${LEAST_PER_VOTER}::float8 / count(*) OVER (PARTITION BY voter) AS chance
                        FROM (${votesOn(model, relation)}) AS votes) AS votes
                  GROUP BY dd_id) AS voted USING (dd_id)) AS chances
     WHERE (hashint8extended(dd_id, ${seed}) & 2147483647) < chance * 2147483648`,
  );
  const counts = await select<{ count: number }>(db, `SELECT count FROM ${table} ORDER BY dd_id`);
  const facts: VoteSample['facts'][number][] = [];
  for await (const batch of readVotedFacts(db, model, relation, `TABLE ${table}`)) {
    for (const fact of batch) facts.push({ ...fact, count: counts[facts.length].count });
  }
  return { table, facts };
}
