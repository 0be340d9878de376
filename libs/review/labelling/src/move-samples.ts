import { select, type Connection } from '#base/database';
import { renameKey, type Renames } from './guess-renames.js';
import type { Key } from './label.js';
import type { Card } from './sample.js';

const OF_SUBJECT = 'sample IN (SELECT id FROM dd_labelling.samples WHERE subject = $1)';

export async function readItemKeys(db: Connection, subject: string): Promise<Key[]> {
  const sql = `SELECT key FROM dd_labelling.items WHERE ${OF_SUBJECT}`;
  return (await select<{ key: Key }>(db, sql, [subject])).map(({ key }) => key);
}

/** Rewrites the keys, and any cards' fields, in a table that has a row for each item. */
async function renameIn(
  db: Connection,
  table: 'items' | 'agreed',
  subject: string,
  renamesOf: (key: Key) => Renames,
): Promise<void> {
  const hasCards = table === 'items';
  const rows = await select<{ id: string; key: Key; card?: Card }>(
    db,
    `SELECT ctid::text AS id, key ${hasCards ? ', card' : ''} FROM dd_labelling.${table} WHERE ${OF_SUBJECT}`,
    [subject],
  );
  const renamed = rows.flatMap(({ id, key, card }) => {
    const renames = renamesOf(key);
    if (renames.size === 0) return [];
    const fields = card?.fields.map(([name, value]) => [renames.get(name) || name, value]);
    return { id, key: renameKey(key, renames), card: { ...card, fields } };
  });
  await db.query(
    `UPDATE dd_labelling.${table} AS old SET key = new.key ${hasCards ? ', card = new.card' : ''}
     FROM json_to_recordset($1) AS new (id tid, key jsonb, card json) WHERE old.ctid = new.id`,
    [JSON.stringify(renamed)],
  );
}

/** Moves a subject's samples, as `moveLabels` does its labels. Returns their number. */
export async function moveSamples(
  db: Connection,
  { from, to, relation }: { from: string; to: string; relation?: { name: string } },
  renamesOf: (key: Key) => Renames,
): Promise<number> {
  await renameIn(db, 'items', from, renamesOf);
  await renameIn(db, 'agreed', from, renamesOf);
  const measured = relation?.name ?? /^recall:(.*)/s.exec(to)?.[1] ?? null;
  const { rowCount } = await db.query(
    `UPDATE dd_labelling.samples SET subject = $2, design = design || jsonb_build_object('relation', $3::text)
     WHERE subject = $1`,
    [from, to, measured],
  );
  return rowCount!;
}
