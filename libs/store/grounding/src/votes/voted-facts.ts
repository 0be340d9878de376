import { select, type Connection } from '#base/database';
import { quoteName, quoteText } from '#base/sql';
import { groundedTable } from '#language/ddlog';
import { rulesOn, type Model, type VariableRelation } from '#language/plan';
import type { Vote, VotedFact } from '#solvers/votes';
import { scratchName } from '#store/incremental';
import { factorsTable } from '../ground-factors.js';
import { isCategorical } from '../ground-variables.js';

const BATCH = 5000;

const BOOLEAN_STATES = ['false', 'true'];

/**
 * A variable with its votes. A voter is named by a JSON array of its relation and its `rule`, and a
 * category by a JSON array of its values as text.
 */
export interface IdentifiedFact extends VotedFact {
  readonly id: string;
}

/** SQL for the votes on a relation: `dd_id`, the relation `origin`, `rule`, `state` and `side`. */
export function votesOn(model: Model, relation: VariableRelation): string {
  return rulesOn(model, relation)
    .filter(({ rule }) => rule.role === 'votes')
    .map(
      ({ task, rule }) => `
        SELECT variable_0 AS dd_id, ${quoteText(rule.votes!.relation)}::text COLLATE "C" AS origin, parameter_0 COLLATE "C" AS rule,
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
    LEFT JOIN (SELECT dd_id, json_agg(json_build_array(origin, rule, state, side) ORDER BY origin, rule, state, side) AS votes
               FROM (${votesOn(model, relation)}) AS votes WHERE ${wanted} GROUP BY dd_id) AS votes USING (dd_id)
    ORDER BY dd_id`);
  type Row = {
    id: string;
    states: string[] | null;
    votes: [string, string, number, Vote['side']][] | null;
  };
  for (let rows; (rows = await select<Row>(db, `FETCH ${BATCH} FROM ${cursor}`)).length > 0;) {
    yield rows.map(({ id, states, votes }) => ({
      id,
      states: states ?? BOOLEAN_STATES,
      votes: (votes ?? []).map(([origin, rule, state, side]) => ({
        voter: JSON.stringify([origin, rule]),
        state,
        side,
      })),
    }));
  }
  await db.query(`CLOSE ${cursor}`);
}
