import { select, type Connection } from '#base/database';
import { FACTOR_FUNCTIONS, type GraphBuilder } from '#solvers/sampler';

/**
 * What a state that a verdict rules out loses in log-probability. It outweighs any soft rule, and
 * yet cannot make the graph contradict itself, as a constraint could.
 */
const PENALTY = 200;

/**
 * Adds factors that hold a graph's variables to their verdicts, so that their neighbours follow.
 * `verdicts` is from `listVerdicts`, and `variables` is the table of the graph's positions.
 */
export async function addVerdictFactors(
  db: Connection,
  builder: GraphBuilder,
  verdicts: string,
  variables: string,
): Promise<void> {
  // A Boolean's one row stands for true, so its verdict rules out the other of 0 and 1.
  const states = await select<{ position: number; state: number }>(
    db,
    `SELECT position, CASE WHEN domain IS NULL THEN (NOT verdict)::int ELSE dd_value END AS state
     FROM ${verdicts} JOIN ${variables} USING (dd_id) WHERE domain IS NULL OR NOT possible
     ORDER BY 1, 2`,
  );
  const weight = builder.addWeight(-PENALTY, true);
  for (const { position, state } of states)
    builder.addFactor(FACTOR_FUNCTIONS['and-categorical'], weight, 1, [position], [state]);
}

/**
 * Lets the verdicts replace the probabilities in `dd_marginals`. Categories that are still possible
 * share what the rejected ones had, in proportion, or equally if the model gave them nothing.
 */
export async function overrideMarginals(
  db: Connection,
  verdicts: string,
  variables: string,
): Promise<void> {
  const share = 'greatest(expectation, 1e-100)';
  await db.query(`
    UPDATE dd_marginals AS m SET expectation = judged.probability
    FROM (SELECT position, dd_value,
                 CASE WHEN verdict THEN 1 WHEN NOT possible THEN 0
                      ELSE ${share} / sum(${share}) FILTER (WHERE possible) OVER (PARTITION BY dd_id) END AS probability
          FROM ${verdicts} JOIN ${variables} USING (dd_id) JOIN dd_marginals USING (position, dd_value)) AS judged
    WHERE m.position = judged.position AND m.dd_value = judged.dd_value`);
}
