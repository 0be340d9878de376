import { select, type Connection } from '#base/database';

interface Conflicts {
  readonly count: number;
  readonly example: string;
}

/** How many facts meet a condition on their verdict and their staged probability, and one of them. */
async function findFacts(
  db: Connection,
  verdicts: string,
  variables: string,
  where: string,
): Promise<Conflicts | undefined> {
  const [found] = await select<Conflicts>(
    db,
    `SELECT count(*)::float8 AS count, min(relation || ' ' || fact) AS example
     FROM (SELECT relation, fact, verdict, expectation, count(*) FILTER (WHERE verdict) OVER (PARTITION BY dd_id) AS accepted
           FROM ${verdicts} JOIN (SELECT dd_id, position FROM ${variables}) AS numbered USING (dd_id)
           JOIN dd_marginals USING (position, dd_value)) AS judged
     WHERE ${where} HAVING count(*) > 0`,
  );
  return found;
}

/** Accepted categories that have an accepted rival. */
export const findRivals = (
  db: Connection,
  verdicts: string,
  variables: string,
): Promise<Conflicts | undefined> => findFacts(db, verdicts, variables, 'verdict AND accepted > 1');

/** Verdicts that lost although the graph was held to them, which takes a constraint or the like. */
export const findOverruled = (
  db: Connection,
  verdicts: string,
  variables: string,
): Promise<Conflicts | undefined> =>
  findFacts(db, verdicts, variables, 'accepted <= 1 AND abs(verdict::int - expectation) > 0.01');
