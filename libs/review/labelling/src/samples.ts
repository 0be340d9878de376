import { select, transaction, type Connection } from '#base/database';
import { estimatesOf, probabilityOfMark, type Estimate, type Judged } from './estimates.js';
import type { Key, Label } from './label.js';
import { writeLabels } from './labels.js';
import { prepareLabels } from './prepare-labels.js';
import type { Card, Design, NewItem } from './sample.js';

export interface Sample extends Design {
  id: number;
  name: string;
  subject: string;
  createdAt: Date;
  /** A letter for each item: `c`orrect, `i`ncorrect, `u`nsure, or `-`. */
  states: string;
  /** The tags in use, most common first, each with the positions of its items. */
  tags: { name: string; items: number[] }[];
  estimates: Estimate[];
}

export interface Item extends Omit<Card, 'candidates'> {
  position: number;
  key: Key;
  /** The fact's probability at the time that the sample was drawn. */
  probability: number | null;
  label: Label;
  /** For each mark in a text, the probability that the app gave it, if it had a candidate. */
  found: (number | null)[] | null;
}

const ITEMS = `
  dd_labelling.samples JOIN dd_labelling.items ON sample = id
  LEFT JOIN dd_labelling.labels ON labels.subject = samples.subject AND labels.hash = items.hash`;

const LABEL = `verdict, coalesce(tags, '{}') AS tags, coalesce(note, '') AS note, coalesce(marks, '[]') AS marks`;

const BATCH = 2000;

export async function replaceItems(
  db: Connection,
  sample: number,
  items: readonly NewItem[],
): Promise<void> {
  await db.query('DELETE FROM dd_labelling.items WHERE sample = $1', [sample]);
  for (let from = 0; from < items.length; from += BATCH) {
    const batch = items
      .slice(from, from + BATCH)
      .map((item, at) => ({ ...item, position: from + at }));
    await db.query(
      `INSERT INTO dd_labelling.items (sample, position, key, probability, card)
       SELECT $1, * FROM json_to_recordset($2) AS given (position int, key jsonb, probability float8, card json)`,
      [sample, JSON.stringify(batch)],
    );
  }
}

interface NewSample {
  readonly name: string;
  readonly subject: string;
  readonly design: Design;
}

/** Returns its id. Call it in a transaction. */
export async function insertSample(
  db: Connection,
  { name, subject, design }: NewSample,
  items: readonly NewItem[],
): Promise<number> {
  const [{ id }] = await select<{ id: number }>(
    db,
    'INSERT INTO dd_labelling.samples (name, subject, design) VALUES ($1, $2, $3) RETURNING id',
    [name, subject, design],
  );
  await replaceItems(db, id, items);
  return id;
}

/** Returns its id. */
export const createSample = (
  db: Connection,
  sample: NewSample,
  items: readonly NewItem[],
): Promise<number> => transaction(db, () => insertSample(db, sample, items));

type Row = Judged & { sample: number; tags: string[] };

function progressOf(
  design: Design,
  size: number,
  rows: readonly Row[],
): Pick<Sample, 'states' | 'tags' | 'estimates'> {
  const states = Array<string>(size).fill('-');
  const tagged = new Map<string, number[]>();
  for (const { position, verdict, tags } of rows) {
    if (verdict) states[position] = verdict[0];
    for (const tag of tags) {
      if (!tagged.has(tag)) tagged.set(tag, []);
      tagged.get(tag)!.push(position);
    }
  }
  return {
    states: states.join(''),
    tags: [...tagged]
      .map(([name, items]) => ({ name, items }))
      .sort((a, b) => b.items.length - a.items.length),
    estimates: estimatesOf(design, rows),
  };
}

/** Every sample, the latest first, or just one. */
export async function readSamples(db: Connection, only?: number): Promise<Sample[]> {
  await prepareLabels(db);
  const wanted = '($1::int IS NULL OR id = $1)';
  const samples = await select<
    Pick<Sample, 'id' | 'name' | 'subject' | 'createdAt'> & { design: Design; size: number }
  >(
    db,
    `SELECT id, name, subject, made AS "createdAt", design,
            (SELECT coalesce(max(position) + 1, 0) FROM dd_labelling.items WHERE sample = id) AS size
     FROM dd_labelling.samples WHERE ${wanted} ORDER BY id DESC`,
    [only],
  );
  const rows = await select<Row>(
    db,
    `SELECT sample, position, probability, verdict, tags, marks,
            CASE WHEN marks <> '[]' THEN card -> 'candidates' END AS candidates
     FROM ${ITEMS} WHERE ${wanted} AND labels.hash IS NOT NULL ORDER BY position`,
    [only],
  );
  return samples.map(({ design, size, ...sample }) => ({
    ...sample,
    ...design,
    ...progressOf(
      design,
      size,
      rows.filter((row) => row.sample === sample.id),
    ),
  }));
}

export async function readItems(
  db: Connection,
  sample: number,
  { offset, limit }: { offset: number; limit: number },
): Promise<Item[]> {
  await prepareLabels(db);
  const rows = await select<NewItem & Label & { position: number }>(
    db,
    `SELECT position, items.key, probability, card, ${LABEL} FROM ${ITEMS}
     WHERE id = $1 AND position >= $2 AND position < $2::bigint + $3 ORDER BY position`,
    [sample, offset, limit],
  );
  return rows.map(({ position, key, probability, card: { candidates, ...card }, ...label }) => ({
    position,
    key,
    probability,
    ...card,
    label,
    found: candidates ? label.marks.map((mark) => probabilityOfMark(mark, candidates)) : null,
  }));
}

/**
 * Saves a change to an item's label, and returns false if the sample has no such item. Items are
 * named by key and not by position, so a page that stayed open while its task was reloaded still
 * labels what it shows.
 */
export async function labelItem(
  db: Connection,
  sample: number,
  key: Key,
  change: Partial<Label>,
): Promise<boolean> {
  await prepareLabels(db);
  const [found] = await select<{ subject: string }>(
    db,
    `SELECT subject FROM dd_labelling.samples JOIN dd_labelling.items ON sample = id
     WHERE id = $1 AND hash = md5($2::jsonb::text)::uuid LIMIT 1`,
    [sample, JSON.stringify(key)],
  );
  if (found) await writeLabels(db, found.subject, [{ ...change, key }]);
  return found !== undefined;
}

/** Deletes a sample but keeps its labels. Returns false if there was no such sample. */
export async function removeSample(db: Connection, sample: number): Promise<boolean> {
  await prepareLabels(db);
  return (
    (await db.query('DELETE FROM dd_labelling.samples WHERE id = $1', [sample])).rowCount === 1
  );
}
