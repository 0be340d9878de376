import { select, type Connection } from '#base/database';
import { counted } from '#base/diagnostics';
import { NO_LABEL, type Key, type Label } from '../label.js';
import { writeLabels } from '../labels.js';
import type { MarkKind } from '../sample.js';
import { isSameLabel, reconcile } from './reconcile.js';
import { labelOfTags, tagsOfLabel, writeTagsFile, type Tags } from './tags-file.js';
import type { TaskConf } from './task-conf.js';

interface SyncOptions {
  readonly conf: TaskConf;
  readonly sample: number;
  readonly subject: string;
  readonly kinds: readonly MarkKind[];
  /** `tags` and `keys` are both indexed by `fileKey`. */
  readonly tags: ReadonlyMap<string, Tags>;
  readonly keys: ReadonlyMap<string, Key>;
  readonly write: boolean;
  readonly warn: (message: string) => void;
}

const canonicalJson = (key: Key): string => JSON.stringify(Object.entries(key).sort());

/**
 * Saves the changes in `tags.json` as labels and, if `write` is set, writes changed labels back to
 * the file. Returns how many labels went each way.
 */
export async function syncTags(
  db: Connection,
  sync: SyncOptions,
): Promise<{ read: number; written: number }> {
  const { conf, sample, subject, kinds, tags, keys, write } = sync;
  const byKey = async (sql: string, value: unknown): Promise<Map<string, Label>> =>
    new Map(
      (await select<{ key: Key; label: Label }>(db, sql, [value])).map(({ key, label }) => [
        canonicalJson(key),
        label,
      ]),
    );
  const saved = await byKey(
    `SELECT key, json_build_object('verdict', verdict, 'tags', tags, 'note', note, 'marks', marks) AS label
     FROM dd_labelling.labels WHERE subject = $1`,
    subject,
  );
  const agreed = await byKey(
    'DELETE FROM dd_labelling.agreed WHERE sample = $1 RETURNING key, label',
    sample,
  );
  const results = [...keys].map(([name, key]) => {
    const file = labelOfTags(tags.get(name) ?? {}, kinds);
    const id = canonicalJson(key);
    return {
      name,
      key,
      id,
      file,
      ...reconcile(file, saved.get(id) ?? NO_LABEL, agreed.get(id) ?? NO_LABEL),
    };
  });

  const changed = results.filter(({ change }) => Object.keys(change).length > 0);
  await writeLabels(db, subject, [
    ...new Map(changed.map(({ id, key, change }) => [id, { key, ...change }])).values(),
  ]);
  const agreements = results
    .map((result) => ({ key: result.key, label: write ? result.agreedOnceWritten : result.agreed }))
    .filter(({ label }) => !isSameLabel(label, NO_LABEL));
  await db.query(
    'INSERT INTO dd_labelling.agreed SELECT $1, * FROM jsonb_to_recordset($2) AS given (key jsonb, label jsonb)',
    [sample, JSON.stringify(agreements)],
  );

  const unread = results.filter(({ file }) =>
    file.tags.some((tag) => tag.startsWith('is_correct: ')),
  );
  if (unread.length > 0) {
    sync.warn(
      `${conf.tags}: is_correct is not true, false or "UNKNOWN" for ${counted(unread.length, 'item')}, such as ${JSON.stringify(unread[0].name)}; it is kept as a tag`,
    );
  }
  const conflicts = results.filter(({ conflict }) => conflict);
  if (conflicts.length > 0) {
    sync.warn(
      `${conf.tags} and the saved labels differ on ${counted(conflicts.length, 'item')}, such as ${JSON.stringify(conflicts[0].name)}; each keeps its own until they are made to agree`,
    );
  }
  const outdated = write ? results.filter(({ file, forFile }) => !isSameLabel(file, forFile)) : [];
  if (outdated.length > 0) {
    const updates = outdated.map(
      ({ name, forFile }) => [name, tagsOfLabel(forFile, kinds, tags.get(name))] as const,
    );
    writeTagsFile(conf.tags, new Map([...tags, ...updates]), conf.keyColumns);
  }
  return { read: changed.length, written: outdated.length };
}
