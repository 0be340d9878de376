import { select, type Connection } from '#base/database';
import { quoteText } from '#base/sql';
import type { Relation } from '#language/ddlog';
import { columnsOfKey, keyCasts, keyColumns, keyHasColumns } from './keys.js';
import { TRUTH, type Key, type KeyedLabel, type Label } from './label.js';
import { prepareLabels } from './prepare-labels.js';

/**
 * A subject is what labels are saved under: a relation, a Mindtagger task, or a relation's recall
 * samples. These are its counts.
 */
export interface Subject {
  subject: string;
  labels: number;
  correct: number;
  incorrect: number;
  unsure: number;
  updatedAt: Date;
}

const IS_EMPTY = `verdict IS NULL AND tags = '{}' AND note = '' AND marks = '[]'`;

/**
 * Sets the fields that each change has, and leaves the others, so that one person's note does not
 * undo another's verdict. No key may be there twice. The tables must have been prepared.
 */
export async function writeLabels(
  db: Connection,
  subject: string,
  changes: readonly KeyedLabel[],
): Promise<void> {
  const byFields = new Map<string, KeyedLabel[]>();
  for (const change of changes) {
    const given = (['verdict', 'tags', 'note', 'marks'] as const).filter(
      (field) => change[field] !== undefined,
    );
    const updates = given.map((field) => `${field} = excluded.${field}, `).join('');
    if (!byFields.has(updates)) byFields.set(updates, []);
    byFields.get(updates)!.push(change);
  }
  for (const [updates, group] of byFields) {
    const emptied = await select<{ hash: string }>(
      db,
      `WITH saved AS (
         INSERT INTO dd_labelling.labels (subject, key, verdict, tags, note, marks)
         SELECT $1, key, verdict, coalesce(tags, '{}'), coalesce(note, ''), coalesce(marks, '[]')
         FROM jsonb_to_recordset($2) AS given (key jsonb, verdict text, tags text[], note text, marks jsonb)
         ON CONFLICT (subject, hash) DO UPDATE SET ${updates} updated = now()
         RETURNING *
       )
       SELECT hash FROM saved WHERE ${IS_EMPTY}`,
      [subject, JSON.stringify(group)],
    );
    if (emptied.length === 0) continue;
    await db.query(
      `DELETE FROM dd_labelling.labels WHERE subject = $1 AND hash = ANY($2) AND ${IS_EMPTY}`,
      [subject, emptied.map(({ hash }) => hash)],
    );
  }
}

export async function readLabel(
  db: Connection,
  subject: string,
  key: Key,
): Promise<Label | undefined> {
  await prepareLabels(db);
  const [label] = await select<Label>(
    db,
    `SELECT verdict, tags, note, marks FROM dd_labelling.labels
     WHERE subject = $1 AND hash = md5($2::jsonb::text)::uuid`,
    [subject, JSON.stringify(key)],
  );
  return label;
}

export async function saveLabel(
  db: Connection,
  subject: string,
  change: KeyedLabel,
): Promise<void> {
  await prepareLabels(db);
  await writeLabels(db, subject, [change]);
}

export async function listSubjects(db: Connection): Promise<Subject[]> {
  await prepareLabels(db);
  return select<Subject>(
    db,
    `SELECT subject, count(*)::int AS labels, max(updated) AS "updatedAt",
            count(*) FILTER (WHERE verdict = 'correct')::int AS correct,
            count(*) FILTER (WHERE verdict = 'incorrect')::int AS incorrect,
            count(*) FILTER (WHERE verdict = 'unsure')::int AS unsure
     FROM dd_labelling.labels GROUP BY subject ORDER BY subject`,
  );
}

/** A query for a relation's facts that were judged: its columns, and `dd_verdict boolean`, null if unsure. */
export async function labelledFacts(db: Connection, relation: Relation): Promise<string> {
  await prepareLabels(db);
  const columns = keyColumns(relation);
  // `OFFSET 0` stops PostgreSQL from merging this into an outer query, where it might cast other
  // subjects' keys before filtering them out, and fail.
  return `
    SELECT ${columnsOfKey(columns)}, ${TRUTH} AS dd_verdict FROM dd_labelling.labels
    WHERE subject = ${quoteText(relation.name)} AND verdict IS NOT NULL AND ${keyHasColumns(columns)}
      AND ${await keyCasts(db, relation.name, columns)}
    OFFSET 0`;
}
