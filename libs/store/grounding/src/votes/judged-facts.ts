import { select, type Connection } from '#base/database';
import { quoteText } from '#base/sql';
import type { Model, VariableRelation } from '#language/plan';
import type { LabelledFact } from '#solvers/votes';
import { isCategorical } from '../ground-variables.js';
import { readVotedFacts, type IdentifiedFact } from './voted-facts.js';

type Verdict = Pick<LabelledFact, 'hash' | 'possible' | 'drawn'>;

/** A relation's judged variables with their votes. `verdicts` is from `listVerdicts`. */
export async function readJudgedFacts(
  db: Connection,
  model: Model,
  relation: VariableRelation,
  verdicts: string,
  seed: number,
): Promise<(IdentifiedFact & Verdict)[]> {
  const rows = `SELECT * FROM ${verdicts} WHERE relation = ${quoteText(relation.name)}`;
  const possible = isCategorical(relation)
    ? `coalesce(array_agg(dd_value ORDER BY dd_value) FILTER (WHERE possible), '{}')`
    : 'array_agg(verdict::int)';
  const judged = await select<Verdict>(
    db,
    `SELECT (hashint8extended(dd_id, ${seed} + 1) & 2147483647)::int AS hash, ${possible} AS possible,
            bool_or(drawn) AS drawn
     FROM (${rows}) AS judged GROUP BY dd_id ORDER BY dd_id`,
  );
  const facts: (IdentifiedFact & Verdict)[] = [];
  for await (const batch of readVotedFacts(db, model, relation, rows)) {
    for (const fact of batch) facts.push({ ...fact, ...judged[facts.length] });
  }
  // To reject every category says that the right one is missing, and nothing of these.
  return facts.filter((fact) => fact.possible.length > 0);
}
