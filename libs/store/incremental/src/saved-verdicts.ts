import { select, tableColumns, type Connection } from '#base/database';

// People's labels are saved by `#review/labelling`, and no task writes them. Learning and inference
// read them through this file alone.

/**
 * SQL for the labels that say correct or incorrect: `subject`, `key`, `verdict` as a Boolean, and
 * whether a draw chose the fact, `drawn`. Undefined if nothing has ever been labelled.
 */
export async function savedVerdicts(db: Connection): Promise<string | undefined> {
  if (!(await tableColumns(db, 'dd_labelling.labels'))) return undefined;
  return `
    SELECT subject, key, verdict = 'correct' AS verdict, drawn.hash IS NOT NULL AS drawn
    FROM dd_labelling.labels
    LEFT JOIN (SELECT DISTINCT subject, hash FROM dd_labelling.samples JOIN dd_labelling.items ON sample = id
               WHERE design ->> 'strategy' <> 'file') AS drawn USING (subject, hash)
    WHERE verdict <> 'unsure'`;
}

/** A digest of the verdicts on each of these relations that has any. Tags and notes do not count. */
export async function verdictDigests(
  db: Connection,
  relations: readonly string[],
): Promise<Map<string, string>> {
  const verdicts = relations.length > 0 && (await savedVerdicts(db));
  if (!verdicts) return new Map();
  const rows = await select<{ subject: string; digest: string }>(
    db,
    `SELECT subject, sum(hashtextextended(ROW(key, verdict, drawn)::text, 0)) AS digest
     FROM (${verdicts}) AS saved WHERE subject = ANY($1) GROUP BY subject`,
    [relations],
  );
  return new Map(rows.map(({ subject, digest }) => [subject, digest]));
}
