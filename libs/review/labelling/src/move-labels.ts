import { isDeepStrictEqual } from 'node:util';
import { select, transaction, type Connection } from '#base/database';
import { counted, didYouMean, UserError } from '#base/diagnostics';
import type { Relation } from '#language/ddlog';
import { guessRenames, renameKey, type Renames } from './guess-renames.js';
import { byColumns, fitsRelation, keysOfNoFact } from './keys.js';
import { recallSubject, type Key, type Label } from './label.js';
import { moveCommand } from './move-command.js';
import { moveSamples, readItemKeys } from './move-samples.js';
import { prepareLabels } from './prepare-labels.js';

export interface Move {
  readonly from: string;
  readonly to: string;
  /** The relation that `to` names, if it names one. */
  readonly relation?: Relation;
  /** If there are none and the keys do not fit `relation`, they are guessed. */
  readonly renames: Renames;
  /** Whether a moved label overwrites one that it contradicts. */
  readonly replace?: boolean;
  /** Moves only the labels that name no fact of this relation, and no sample. */
  readonly unmatchedIn?: Relation;
}

export interface Moved {
  readonly labels: number;
  readonly samples: number;
  /** The renames that were applied, guessed ones too. */
  readonly renames: Renames;
  /** The moved keys that name no fact of `relation`. */
  readonly strays: readonly Key[];
}

type Saved = Label & { key: Key; hash: string; updated: string };

const spell = (key: Key): string => JSON.stringify(Object.entries(key).sort());

const readSaved = (db: Connection, subject: string): Promise<Saved[]> =>
  select(
    db,
    `SELECT key, hash, verdict, tags, note, marks, updated::text FROM dd_labelling.labels
     WHERE subject = $1 ORDER BY labels.updated`,
    [subject],
  );

const contradicts = (a: Label, b: Label): boolean =>
  Boolean(a.verdict && b.verdict && a.verdict !== b.verdict) ||
  Boolean(a.note && b.note && a.note !== b.note) ||
  (a.marks.length > 0 && b.marks.length > 0 && !isDeepStrictEqual(a.marks, b.marks));

const merged = (old: Saved, moved: Saved): Saved => ({
  ...moved,
  verdict: moved.verdict ?? old.verdict,
  tags: [...new Set([...old.tags, ...moved.tags])],
  note: moved.note || old.note,
  marks: moved.marks.length > 0 ? moved.marks : old.marks,
  updated: moved.updated > old.updated ? moved.updated : old.updated,
});

/** Saves `labels`, which have their new keys, in place of those that they were read from. */
async function refile(db: Connection, move: Move, labels: readonly Saved[]): Promise<void> {
  await db.query('DELETE FROM dd_labelling.labels WHERE subject = $1 AND hash = ANY($2)', [
    move.from,
    labels.map(({ hash }) => hash),
  ]);
  const there = new Map((await readSaved(db, move.to)).map((each) => [spell(each.key), each]));
  const written = new Map<string, Saved>();
  const clashes: Key[] = [];
  for (const label of labels) {
    const id = spell(label.key);
    const old = written.get(id) ?? there.get(id);
    if (old && contradicts(old, label)) clashes.push(label.key);
    written.set(id, old ? merged(old, label) : label);
  }
  if (clashes.length > 0 && !move.replace) {
    throw new UserError(
      `${counted(clashes.length, 'label')} of ${move.to} would be overwritten, such as that of ${JSON.stringify(clashes[0])}`,
      { hint: 'nothing was moved; pass --replace to let the moved labels win' },
    );
  }
  await db.query(
    `INSERT INTO dd_labelling.labels (subject, key, verdict, tags, note, marks, updated)
     SELECT $1, * FROM jsonb_to_recordset($2)
       AS moved (key jsonb, verdict text, tags text[], note text, marks jsonb, updated timestamptz)
     ON CONFLICT (subject, hash) DO UPDATE
     SET (verdict, tags, note, marks, updated) =
         (excluded.verdict, excluded.tags, excluded.note, excluded.marks, excluded.updated)`,
    [move.to, JSON.stringify([...written.values()])],
  );
}

/** The renames for some keys that have the same columns. Throws if the result would not fit. */
async function renamesFor(db: Connection, move: Move, keys: readonly Key[]): Promise<Renames> {
  const { from, to, relation } = move;
  const had = Object.keys(keys[0]);
  const given = new Map([...move.renames].filter(([old]) => had.includes(old)));
  const names = had.map((name) => given.get(name) ?? name).filter(Boolean);
  const isDistinct = names.length > 0 && new Set(names).size === names.length;
  if (isDistinct && (!relation || fitsRelation(relation, names))) return given;
  if (!relation)
    throw new UserError(`a key of ${from} would have the columns (${names.join(', ')})`);
  if (fitsRelation(relation, had) && move.renames.size === given.size) {
    throw new UserError(`the labels of ${from} already have the columns of ${to}`);
  }
  if (fitsRelation(relation, had)) return new Map();
  const guess = await guessRenames(db, from, keys, relation);
  if (guess?.isSure && given.size === 0) return guess.renames;
  const wanted = relation.columns.map(({ name }) => name).join(', ');
  throw new UserError(
    `labels of ${from} are saved by (${had.join(', ')}), but a fact of ${to} is named by (${wanted})`,
    {
      hint: guess
        ? `say which column is which, as in \`${moveCommand(from, to, guess.renames)}\``
        : `export them, add what is missing, and import them: \`deepdive labels export ${from} labels.csv\``,
    },
  );
}

async function moveSubject(db: Connection, move: Move): Promise<Moved> {
  const { from, to, relation, unmatchedIn } = move;
  let labels = await readSaved(db, from);
  if (unmatchedIn) {
    const keys = labels.map(({ key }) => key);
    const unmatched = new Set((await keysOfNoFact(db, unmatchedIn, keys)).map(spell));
    labels = labels.filter(({ key }) => unmatched.has(spell(key)));
  }
  const keys = [
    ...labels.map(({ key }) => key),
    ...(unmatchedIn ? [] : await readItemKeys(db, from)),
  ];
  const unknown = [...move.renames.keys()].find(
    (old) => !keys.some((key) => Object.hasOwn(key, old)),
  );
  if (unknown !== undefined) throw new UserError(`no label of ${from} has a key column ${unknown}`);

  const byShape = new Map<string, Renames>();
  const shapeOf = (key: Key): string => JSON.stringify(Object.keys(key));
  for (const alike of byColumns(keys))
    byShape.set(shapeOf(alike[0]), await renamesFor(db, move, alike));
  const renamesOf = (key: Key): Renames => byShape.get(shapeOf(key)) ?? new Map();
  const moving = labels
    .filter(({ key }) => from !== to || renamesOf(key).size > 0)
    .map((label) => ({ ...label, key: renameKey(label.key, renamesOf(label.key)) }));
  await refile(db, move, moving);
  const moved = moving.map(({ key }) => key);
  return {
    labels: moving.length,
    samples: unmatchedIn ? 0 : await moveSamples(db, move, renamesOf),
    renames: new Map([...byShape.values()].flatMap((renames) => [...renames])),
    strays: relation ? await keysOfNoFact(db, relation, moved) : [],
  };
}

/** Marks are named after the relation whose recall they measure. */
async function moveRecall(db: Connection, { from, to, replace }: Move): Promise<Moved> {
  const [old, now] = [from, to].map(recallSubject);
  const renamed = (list: string): string => `(
    SELECT coalesce(jsonb_agg(CASE WHEN named ->> 'name' = $2 THEN named || jsonb_build_object('name', $3::text)
                                   ELSE named END ORDER BY place), '[]')
    FROM jsonb_array_elements(${list}) WITH ORDINALITY AS list (named, place))`;
  await db.query(`UPDATE dd_labelling.labels SET marks = ${renamed('marks')} WHERE subject = $1`, [
    old,
    from,
    to,
  ]);
  await db.query(
    `UPDATE dd_labelling.samples
     SET design = design || jsonb_build_object('relation', $3::text, 'markKinds', ${renamed(`design -> 'markKinds'`)})
     WHERE subject = $1`,
    [old, from, to],
  );
  return moveSubject(db, { from: old, to: now, replace, renames: new Map() });
}

async function checkSubject(db: Connection, from: string): Promise<void> {
  const subjects = await select<{ subject: string }>(
    db,
    'SELECT subject FROM dd_labelling.labels UNION SELECT subject FROM dd_labelling.samples',
  );
  const known = subjects.map(({ subject }) => subject);
  if (known.includes(from) || known.includes(recallSubject(from))) return;
  throw new UserError(`there are no labels of ${from}`, {
    hint: didYouMean(from, known) ?? '`deepdive labels list` shows what there are labels of',
  });
}

/**
 * Files a subject's labels and samples under another subject, or other key columns: all of them or
 * none. A relation's recall labels go with it. Two labels that meet on one key are merged.
 */
export async function moveLabels(db: Connection, move: Move): Promise<Moved> {
  await prepareLabels(db);
  const work = async (): Promise<Moved> => {
    await checkSubject(db, move.from);
    const moved = await moveSubject(db, move);
    if (!move.relation || move.unmatchedIn || move.from === move.to) return moved;
    const { labels, samples } = await moveRecall(db, move);
    return { ...moved, labels: moved.labels + labels, samples: moved.samples + samples };
  };
  // The lock keeps a label that is given meanwhile from being overwritten or left behind.
  const tables = 'dd_labelling.samples, dd_labelling.items, dd_labelling.labels';
  return transaction(db, work, `BEGIN; LOCK ${tables} IN SHARE ROW EXCLUSIVE MODE`);
}
