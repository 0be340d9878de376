import { select, transaction, type Connection } from '#base/database';
import { counted } from '#base/diagnostics';
import { quoteText } from '#base/sql';
import { readLabelsCopy, writeLabelsCopy, type LabelsCopy } from '#store/project';
import { prepareLabels } from './prepare-labels.js';

// An embedded database is not in the app's folder, so it stays behind when the folder is copied or
// taken elsewhere. The folder therefore keeps a copy of the labels and samples.
//
// The database's `Sync`, a comment on its schema, says which copy it last wrote or took in. A copy
// with another time came from another database. Only what was labelled there after our own time is
// new to us: an older label that we lack was withdrawn here, and must not come back.

interface Sync {
  readonly savedAt?: string;
  readonly digest?: string;
}

const TABLES = ['labels', 'samples', 'items', 'agreed'];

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
  `json_populate_recordset(NULL::dd_labelling.${table}, ${parameter}) AS copied`;

async function takeSamples(db: Connection, { tables }: LabelsCopy, since: string): Promise<void> {
  const itemsOf = (table: string, id: unknown): string =>
    JSON.stringify(tables[table].filter(({ sample }) => sample === id));
  for (const sample of tables.samples) {
    // A sample's number may be taken here, so it gets a new one.
    const [added] = await select<{ id: number }>(
      db,
      `INSERT INTO dd_labelling.samples (name, subject, design, origin, made)
       SELECT name, subject, design, origin, made FROM ${rowsOf('samples', '$1')}
       WHERE made > $2 AND NOT EXISTS (
         SELECT FROM dd_labelling.samples WHERE (made, name) = (copied.made, copied.name))
       ON CONFLICT DO NOTHING RETURNING id`,
      [JSON.stringify([sample]), since],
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

/** Returns the number of labels taken. Where both sides have changed one, the later wins. */
async function takeIn(db: Connection, copy: LabelsCopy, since = '-infinity'): Promise<number> {
  await takeSamples(db, copy, since);
  const fields = 'verdict, tags, note, marks, updated';
  const { rowCount } = await db.query(
    `INSERT INTO dd_labelling.labels AS own (subject, key, ${fields})
     SELECT subject, key, ${fields} FROM ${rowsOf('labels', '$1')} WHERE updated > $2
     ON CONFLICT (subject, hash) DO UPDATE SET (${fields}) = (${fields.replace(/\w+/g, 'excluded.$&')})
     WHERE own.updated < excluded.updated`,
    [JSON.stringify(copy.tables.labels), since],
  );
  return rowCount!;
}

async function readTables(db: Connection): Promise<LabelsCopy['tables']> {
  const lists = TABLES.map(
    (table) =>
      `(SELECT coalesce(json_agg(r ${table === 'samples' ? 'ORDER BY id' : ''}), '[]') FROM dd_labelling.${table} AS r) AS ${table}`,
  );
  return (await select<LabelsCopy['tables']>(db, `SELECT ${lists.join(', ')}`))[0];
}

/**
 * Brings an app's embedded database and the copy in its folder up to date with each other. Returns
 * a line for the user if the database got labels from the copy.
 */
export async function syncLabelsCopy(db: Connection, folder: string): Promise<string | undefined> {
  await prepareLabels(db);
  const work = async (): Promise<string | undefined> => {
    const copy = readLabelsCopy(folder);
    let sync = await readSync(db);
    const isForeign = copy && copy.savedAt !== sync.savedAt;
    if (!isForeign && sync.current === (copy ? sync.digest : '')) return undefined;
    const taken = isForeign ? await takeIn(db, copy, sync.savedAt) : 0;
    if (isForeign) sync = await readSync(db);
    const next = { savedAt: sync.now, digest: sync.current } satisfies Sync;
    await db.query(`COMMENT ON SCHEMA dd_labelling IS ${quoteText(JSON.stringify(next))}`);
    writeLabelsCopy(folder, { savedAt: sync.now, tables: await readTables(db) });
    if (taken === 0) return undefined;
    return `Brought ${counted(taken, 'label')} into the app's database from the copy in its folder, made ${copy!.savedAt.slice(0, 16)} UTC.`;
  };
  return transaction(db, work, `BEGIN; SELECT pg_advisory_xact_lock(hashtext('deepdive labels'))`);
}
