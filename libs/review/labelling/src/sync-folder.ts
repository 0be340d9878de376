import { select, transaction, type Connection } from '#base/database';
import { counted, describeError } from '#base/diagnostics';
import { quoteText } from '#base/sql';
import { LABEL_TABLES, readLabelsCopy, writeLabelsCopy, type LabelsCopy } from '#store/project';
import { prepareLabels } from './prepare-labels.js';

// An embedded database is not in the app's folder, so it stays behind when the folder is copied or
// taken elsewhere. The folder therefore keeps a copy of the labels and samples.
//
// The database's `Sync`, a comment on its schema, says which copy it last wrote. A copy with another
// time is an older one, or came from another database. To tell what is new in it from what was
// withdrawn here, the table `dd_labelling.copied` has an id for each version of a label, and each
// sample, that has ever been in a copy. Times cannot tell that, since both sides may have changed.

interface Sync {
  readonly savedAt?: string;
  readonly digest?: string;
}

const LABEL_ID = 'md5(ROW(subject, key, updated)::text)::uuid';
const SAMPLE_ID = 'md5(ROW(name, made)::text)::uuid';
const PRESENT_IDS = `
  SELECT ${LABEL_ID} FROM dd_labelling.labels UNION SELECT ${SAMPLE_ID} FROM dd_labelling.samples`;

const isNew = (id: string): string =>
  `NOT EXISTS (SELECT FROM dd_labelling.copied WHERE version = ${id})`;

async function readSync(db: Connection): Promise<Sync & { now: string; current: string }> {
  const sums = ['labels', 'samples', 'agreed'].map(
    (table) => `(SELECT sum(hashtextextended(r::text, 0)) FROM dd_labelling.${table} AS r)`,
  );
  const [{ sync, ...state }] = await select<{ sync: Sync | null; now: string; current: string }>(
    db,
    `SELECT obj_description('dd_labelling'::regnamespace, 'pg_namespace')::json AS sync,
            clock_timestamp()::text AS now,
            concat_ws(' ', ${sums.join(', ')}, (SELECT sum(uuid_hash(hash)) FROM dd_labelling.items)) AS current`,
  );
  return { ...sync, ...state };
}

const rowsOf = (table: string, parameter: string): string =>
  `json_populate_recordset(NULL::dd_labelling.${table}, ${parameter}) AS given`;

async function takeSamples(db: Connection, { tables }: LabelsCopy): Promise<void> {
  const itemsOf = (table: string, id: unknown): string =>
    JSON.stringify(tables[table].filter(({ sample }) => sample === id));
  for (const sample of tables.samples) {
    // A sample's number may be taken here, so it gets a new one.
    const [added] = await select<{ id: number }>(
      db,
      `INSERT INTO dd_labelling.samples (name, subject, design, origin, made)
       SELECT name, subject, design, origin, made FROM ${rowsOf('samples', '$1')}
       WHERE ${isNew(SAMPLE_ID)} ON CONFLICT DO NOTHING RETURNING id`,
      [JSON.stringify([sample])],
    );
    if (!added) continue;
    for (const [table, columns] of [
      ['items', 'position, key, probability, card'],
      ['agreed', 'key, label'],
    ]) {
      await db.query(
        `INSERT INTO dd_labelling.${table} (sample, ${columns}) SELECT $1, ${columns} FROM ${rowsOf(table, '$2')}`,
        [added.id, itemsOf(table, sample.id)],
      );
    }
  }
}

/** Where both sides have changed a label, the later wins. Returns lines for the user. */
async function takeIn(db: Connection, copy: LabelsCopy): Promise<string[]> {
  await takeSamples(db, copy);
  const fields = 'verdict, tags, note, marks, updated';
  const { rowCount: taken } = await db.query(
    `INSERT INTO dd_labelling.labels AS own (subject, key, ${fields})
     SELECT subject, key, ${fields} FROM ${rowsOf('labels', '$1')} WHERE ${isNew(LABEL_ID)}
     ON CONFLICT (subject, hash) DO UPDATE SET (${fields}) = (${fields.replace(/\w+/g, 'excluded.$&')})
     WHERE own.updated < excluded.updated`,
    [JSON.stringify(copy.tables.labels)],
  );
  await db.query(
    `INSERT INTO dd_labelling.copied
     SELECT unnest($1::uuid[]) UNION SELECT ${LABEL_ID} FROM ${rowsOf('labels', '$2')} ON CONFLICT DO NOTHING`,
    [copy.dropped, JSON.stringify(copy.tables.labels)],
  );
  const kept = await select<{ subject: string; key: string }>(
    db,
    `SELECT subject, key::text FROM dd_labelling.labels
     WHERE ${LABEL_ID} IN (SELECT unnest($1::uuid[])) ORDER BY subject, updated`,
    [copy.dropped],
  );
  const brought = `Brought ${counted(taken!, 'label')} into the app's database from the copy in its folder, made ${copy.savedAt.slice(0, 16)} UTC.`;
  if (kept.length === 0) return taken ? [brought] : [];
  return [
    ...(taken ? [brought] : []),
    `warning: this database keeps ${counted(kept.length, 'label')} withdrawn or moved while the folder was elsewhere, such as ${kept[0].key} of ${kept[0].subject}\n` +
      '  hint: withdraw or move them here too',
  ];
}

/** Reads what a new copy holds, and in the same snapshot records that it has been in one. */
async function nextCopy(db: Connection, savedAt: string): Promise<LabelsCopy> {
  const lists = LABEL_TABLES.map(
    (table) =>
      `'${table}', (SELECT coalesce(json_agg(r ${table === 'samples' ? 'ORDER BY id' : ''}), '[]') FROM dd_labelling.${table} AS r)`,
  );
  const [contents] = await select<Omit<LabelsCopy, 'savedAt'>>(
    db,
    `WITH present AS (${PRESENT_IDS}),
          recorded AS (INSERT INTO dd_labelling.copied TABLE present ON CONFLICT DO NOTHING)
     SELECT json_build_object(${lists.join(', ')}) AS tables,
            to_json(ARRAY(TABLE dd_labelling.copied EXCEPT TABLE present)) AS dropped`,
  );
  return { savedAt, ...contents };
}

/**
 * Brings an app's embedded database and the copy in its folder up to date with each other. Returns
 * lines for the user. A folder that is read-only still gives its labels.
 */
export async function syncLabelsCopy(db: Connection, folder: string): Promise<string[]> {
  await prepareLabels(db);
  const work = async (): Promise<string[]> => {
    const copy = readLabelsCopy(folder);
    let sync = await readSync(db);
    const isForeign = copy && copy.savedAt !== sync.savedAt;
    if (!isForeign && sync.current === (copy ? sync.digest : '')) return [];
    await db.query('CREATE TABLE IF NOT EXISTS dd_labelling.copied (version uuid PRIMARY KEY)');
    const lines = isForeign ? await takeIn(db, copy) : [];
    if (isForeign) sync = await readSync(db);
    const next = await nextCopy(db, sync.now);
    try {
      writeLabelsCopy(folder, next);
    } catch (error) {
      return [
        ...lines,
        `warning: cannot copy the labels to the app's folder: ${describeError(error)}`,
      ];
    }
    const written = { savedAt: sync.now, digest: sync.current } satisfies Sync;
    await db.query(`COMMENT ON SCHEMA dd_labelling IS ${quoteText(JSON.stringify(written))}`);
    return lines;
  };
  return transaction(db, work, `BEGIN; SELECT pg_advisory_xact_lock(hashtext('deepdive labels'))`);
}
